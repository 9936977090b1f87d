"""Verifies and chooses the disc drive. The functions in `sizing.formulas` can be used alone."""
