"""Common support: the rows of one regression whose fitted price another identifies too."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from property_indices.engine.arrays import Flags, Floats, Integers
from property_indices.methods.hedonic.design import Basket
from property_indices.methods.hedonic.regression import TOLERANCE, Regression


@dataclass(frozen=True)
class RowTest:
    """Of each of some cells, the rows x with |x @ directions - targets[cell]| within TOLERANCE."""

    cells: Integers
    # A row for each numeric regressor, and a column for each constraint.
    directions: Floats
    targets: Floats


# Finds the rows that pass each test. Only the warehouse has them.
RowFinder = Callable[[Sequence[RowTest]], list[Basket]]
Pair = tuple[Regression, Regression]


class Supports:
    """Whole cells are settled from their sums. Rows are asked for only where a cell is divided:
    where a number, such as the count of baths, is constant or aliased in the other regression.
    """

    def __init__(self, find_rows: RowFinder) -> None:
        self._find_rows = find_rows
        # GEKS has a pair for every two periods, so whole cells are kept as flags.
        self._whole: dict[Pair, Flags] = {}
        self._parts: dict[Pair, Basket] = {}

    def of(self, own: Regression, other: Regression) -> Basket:
        """The rows of `own` that `other` identifies."""
        self.prepare([(own, other)])
        design, cells = own.design, own.cells.start + np.flatnonzero(self._whole[own, other])
        whole = Basket(cells, design.counts[cells], design.means[cells])
        if (part := self._parts.get((own, other))) is None:
            return whole
        return Basket(
            np.concatenate([whole.cells, part.cells]),
            np.concatenate([whole.counts, part.counts]),
            np.concatenate([whole.means, part.means]),
        )

    def prepare(self, pairs: Iterable[Pair]) -> None:
        """Settle many pairs with one pass over the rows."""
        tests: dict[Pair, RowTest] = {}
        for pair in pairs:
            if pair not in self._whole:
                self._whole[pair], test = _divide(*pair)
                if test:
                    tests[pair] = test
        if tests:
            self._parts.update(zip(tests, self._find_rows(list(tests.values())), strict=True))


def _divide(own: Regression, other: Regression) -> tuple[Flags, RowTest | None]:
    """The cells that are identified whole, and a test for those that may be in part."""
    design = own.design
    cells = np.arange(own.cells.start, own.cells.stop)
    units, null_space = other.units, other.null_space.copy()
    by_number = null_space[: len(units)]
    if not other.varies.all():
        units = other.units_against(own)
        by_number *= (other.units / units)[:, None]
    departures, occurs = other.departures(own.cells, null_space)
    if own.has_places:
        # A street's effect in one regression is no match for its town's in the other.
        theirs = other.absorbed.present[other.absorbed.positions(own.cells)[0]]
        occurs &= own.absorbed.present[own.groups] == theirs
    is_even = design.spread_along(own.cells, by_number) <= TOLERANCE**2
    whole = occurs & is_even & (np.linalg.norm(departures, axis=1) <= TOLERANCE)
    if not (occurs & ~is_even).any():
        return whole, None

    # The numbers can make up for a departure along these axes only.
    _, sizes, axes = np.linalg.svd(by_number * units[:, None], full_matrices=False)
    axes = axes[sizes > TOLERANCE**2].T
    along = departures @ axes
    is_reachable = np.linalg.norm(departures - along @ axes.T, axis=1) <= TOLERANCE
    divided = occurs & ~is_even & is_reachable
    if not divided.any():
        return whole, None
    directions = by_number @ axes
    targets = design.means[cells[divided]][:, other.numeric] @ directions - along[divided]
    return whole, RowTest(cells[divided], directions, targets)
