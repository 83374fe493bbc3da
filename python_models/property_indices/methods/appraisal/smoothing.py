"""First-order de-smoothing: appraised growth is r_t = a·r_{t-1} + (1 - a)·(the market's growth)."""

from collections.abc import Sequence
from statistics import linear_regression, pstdev

MIN_PAIRS = 8
# Nearer to 1, the division by 1 - a turns rounding in the valuations into booms and crashes.
MAX_ESTIMATE = 0.9


def desmoothed(growth: float, growth_before: float, smoothing: float) -> float:
    return (growth - smoothing * growth_before) / (1 - smoothing)


def estimate_smoothing(pairs: Sequence[tuple[float, float]]) -> float | None:
    """The slope of growth on the growth before it, from (before, after) pairs. None if too few."""
    if len(pairs) < MIN_PAIRS:
        return None
    before, after = zip(*pairs, strict=True)
    # Steady growth has no slope, and every parameter leaves it as it is.
    if pstdev(before) < 1e-7:
        return 0.0
    return min(max(linear_regression(before, after).slope, 0.0), MAX_ESTIMATE)
