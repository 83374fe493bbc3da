"""What a unit of each variable adds to ln(price), by a fit that slips can't drag."""

import numpy as np

from property_indices.engine.arrays import Floats, Integers, combined
from property_indices.engine.screen.sample import latest

_ROWS_FOR_SLOPES = 500
_ROUNDS = 6


class Slopes:
    """Huber's regression within the groups of each period. Give it the periods in order."""

    def __init__(self, row_count: int, width: int) -> None:
        # Each row's numbers and then its value, less their groups' means, times its root weight.
        self._weighted = np.zeros((row_count, width + 1))

    def fit(self, own: slice, numbers: Floats, values: Floats, groups: list[Integers]) -> Floats:
        """`numbers` are about their centres, and 0 where they are blank or absurd."""
        rows, width = latest(own, _ROWS_FOR_SLOPES), numbers.shape[1]
        slopes = np.zeros(width)
        # The first grouping has every row in one group, which adds nothing to any other.
        groups = [combined(codes) for codes in groups[1:] or groups]
        # A slip in a variable has leverage, against which a weight by residual is no guard.
        reach = 4 * np.quantile(np.abs(numbers), 0.75, axis=0)
        beyond = np.divide(np.abs(numbers), reach, out=np.zeros_like(numbers), where=reach > 0)
        trust = 1 / np.maximum(beyond.max(axis=1), 1) ** 2
        residuals = values - np.median(values)
        for _ in range(_ROUNDS):
            bound = max(2 * float(np.median(np.abs(residuals))), 0.05)
            weights = trust * bound / np.maximum(np.abs(residuals), bound)
            swept = _within(np.column_stack([numbers, values]), weights, groups)
            self._weighted[own] = swept * np.sqrt(weights)[:, None]
            if rows.stop - rows.start >= 3 * width + 2:
                slopes = _solved(self._weighted[rows], np.abs(numbers).max(axis=0))
            residuals = swept[:, -1] - swept[:, :-1] @ slopes
        return slopes


def _within(columns: Floats, weights: Floats, groups: list[Integers]) -> Floats:
    """Less the weighted means of each grouping in turn, twice over if there are several."""
    for codes in groups * min(len(groups), 2):
        sums = np.column_stack([np.bincount(codes, weights * column) for column in columns.T])
        columns = columns - (sums / np.maximum(np.bincount(codes, weights), 1e-300)[:, None])[codes]
    return columns


def _solved(rows: Floats, sizes: Floats) -> Floats:
    """A variable that the groups or the other variables explain gets no slope of its own."""
    products = rows.T @ rows
    norms = np.sqrt(products.diagonal()[:-1])
    scales = np.divide(1, norms, out=np.zeros_like(norms), where=norms > 1e-6 * sizes)
    normal = products[:-1, :-1] * np.outer(scales, scales)
    slopes: Floats = np.linalg.lstsq(normal, products[:-1, -1] * scales, rcond=1e-8)[0] * scales
    return slopes
