"""Plain formulas in SI units: m, kg, s, N, Pa and rad/s. Each raises `OutOfRange` for bad input."""

from sizing.formulas.ranges import OutOfRange

__all__ = ["OutOfRange"]
