"""Measuring a machine against its cell file, at low speed."""
