"""Standard errors of ln(index) against the base, by the delta method.

To first order, a link's error is a weighted sum of the relative errors of its cells' means, and so
of its records. Each record's weights are added up along the chain before they are squared, which
allows for windows that overlap and for links that cancel.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from math import fsum, sqrt
from typing import NamedTuple

from property_indices.engine.covariance import welch
from property_indices.methods.stock_weighted.cells import Cell, Periods

# A cell's key and a period: the records that share a weight.
Batch = tuple[int, int]
_CANCELLED = 1e-12


class Error(NamedTuple):
    """What each batch's error does to ln(index)."""

    effects: Mapping[Batch, float]
    degrees_of_freedom: float | None

    @property
    def size(self) -> float:
        return sqrt(fsum(effect**2 for effect in self.effects.values()))


def sampling_errors(
    periods: Periods, chain: Sequence[int], base: int, counts: Mapping[Batch, int]
) -> dict[int, Error]:
    """None where either end has a carried or combined price, whose error is not one of sampling."""
    errors = {base: Error({}, None)}
    if not _is_observed(periods[base]):
        return errors
    position = chain.index(base)
    for sign, path in ((1, chain[position:]), (-1, chain[position::-1])):
        weights: dict[Batch, float] = defaultdict(float)
        effects: dict[Batch, float] = {}
        # A batch has its share of its pool's degrees of freedom. Some have no known spread.
        freedoms: dict[Batch, float] = {}
        unknown: set[Batch] = set()
        for near, far in pairwise(path):
            for pool, share in _shares(periods, *sorted((near, far))):
                for batch in _batches(pool, counts):
                    weight = weights[batch] = weights[batch] + sign * share / pool.pool_count
                    effects.pop(batch, None)
                    unknown.discard(batch)
                    if abs(weight) < _CANCELLED:
                        continue
                    if pool.relative_variance is None:
                        unknown.add(batch)
                    else:
                        effects[batch] = sqrt(counts[batch] * pool.relative_variance) * weight
                        freedoms[batch] = counts[batch] * (1 - 1 / pool.pool_count)
            if _is_observed(periods[far]) and not unknown:
                parts = [(effect**2, freedoms[batch]) for batch, effect in effects.items()]
                errors[far] = Error(dict(effects), welch(parts))
    return errors


def _is_observed(cells: Mapping[int, Cell]) -> bool:
    return all(cell.price == cell.own_price for cell in cells.values())


def _shares(periods: Periods, earlier: int, later: int) -> Iterator[tuple[Cell, float]]:
    """Each pool behind a link, with the derivative of ln(link) by the log of its mean."""
    stock = {
        key: cell.stock_sqft
        for key, cell in periods[later].items()
        if cell.price and key in periods[earlier] and periods[earlier][key].price
    }
    for period, sign in ((earlier, -1), (later, 1)):
        cells = periods[period]
        values = {key: (cells[key].price or 0) * area for key, area in stock.items()}
        total = fsum(values.values())
        for key, value in values.items():
            yield periods[cells[key].source_period_no or period][key], sign * value / total


def _batches(pool: Cell, counts: Mapping[Batch, int]) -> Iterator[Batch]:
    for period in range(pool.pool_first_period_no or pool.period_no, pool.period_no + 1):
        if (pool.stock_cell_key, period) in counts:
            yield pool.stock_cell_key, period
