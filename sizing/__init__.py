"""The layer for drive-train formulas and checks: it returns data and never prints."""
