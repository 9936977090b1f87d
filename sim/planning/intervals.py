"""95 % confidence intervals."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Z = 1.959964


class Interval(NamedTuple):
    """One sample alone has no `low` or `high`."""

    mean: float
    low: float | None
    high: float | None


def of_mean(samples: ArrayLike, least: float = -math.inf) -> Interval:
    """By Student's t, for independent samples.

    >>> [round(value, 2) for value in of_mean([1, 2, 3])]  # t is 4.303 for two degrees of freedom
    [2.0, -0.48, 4.48]
    """
    from scipy.special import stdtrit

    values = np.asarray(samples, dtype=float)
    mean, count = float(values.mean()), values.size
    if count < 2:
        return Interval(mean, None, None)
    half = float(stdtrit(count - 1, 0.975) * values.std(ddof=1)) / math.sqrt(count)
    return Interval(mean, max(least, mean - half), mean + half)


def of_share(hits: float, count: float) -> Interval:
    """By Wilson's score, which stays honest when every trial or none is a hit.

    >>> [round(value, 3) for value in of_share(10, 10)]  # n / (n + z^2)
    [1.0, 0.722, 1.0]
    """
    share, weight = hits / count, Z * Z / count
    centre = (share + weight / 2) / (1 + weight)
    half = math.sqrt(weight * share * (1 - share) + weight**2 / 4) / (1 + weight)
    return Interval(share, max(0.0, min(share, centre - half)), min(1.0, max(share, centre + half)))


def of_days(hits: NDArray[np.bool_]) -> Interval:
    """A row for each run. A long stop spoils several days, so days are not independent."""
    share, runs = float(hits.mean()), of_mean(hits.mean(axis=1))
    # Days count for as many independent trials as would give the spread that the runs have.
    half = 0 if runs.high is None else runs.high - runs.mean
    trials = min(hits.size, Z * Z * share * (1 - share) / half**2) if half else hits.size
    return of_share(share * trials, trials)._replace(mean=share)
