def simulate() -> None:
    """S."""


def plan() -> None:
    """P."""
