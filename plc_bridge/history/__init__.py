"""What the cell did, in an SQLite file: written beside the scan, read by `report` and `fit`."""
