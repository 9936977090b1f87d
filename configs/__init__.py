"""The cell file, device profiles and translations."""
