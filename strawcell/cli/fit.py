def fit() -> None:
    """Read a stop log."""
