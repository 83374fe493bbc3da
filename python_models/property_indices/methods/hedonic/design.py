"""The data of a hedonic series: counts, means and co-moments for each cell and period."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from property_indices.engine.arrays import Flags, Floats, Integers

# The variable that holds ln(price).
LOG_PRICE = 0


@dataclass(frozen=True)
class Factor:
    """A categorical variable. `codes` has each cell's position among `levels`."""

    name: str
    levels: list[str]
    codes: Integers


@dataclass(frozen=True)
class Dummies:
    """A factor in one regression: the levels that occur, and their first column."""

    factor: Factor
    present: Integers
    first_column: int = 0

    def positions(self, cells: slice | Integers) -> tuple[Integers, Flags]:
        """Each cell's group or column, and whether its level occurs in this regression."""
        found = self._places[self.factor.codes[cells]]
        return np.maximum(found, 0) + self.first_column, found >= 0

    @cached_property
    def _places(self) -> Integers:
        """For each code, its place among the levels that occur, or -1."""
        places = np.full(max(len(self.factor.levels), self.present[-1] + 1), -1)
        places[self.present] = np.arange(len(self.present))
        return places


@dataclass(frozen=True)
class Design:
    """Cells, in order of period. The rows of a cell share every level, and differ in numbers."""

    cell_keys: NDArray[np.uint64]
    periods: Integers
    counts: Floats
    # A column for each variable.
    means: Floats
    # Sums of products about the cell's means: the upper triangle of the variables' matrix, by row.
    comoments: Floats
    # The term of each numeric regressor, by its variable's column.
    numeric: dict[int, str]
    factors: list[Factor]
    # Under `cluster_by`, each cell's cluster, or -1 for none.
    clusters: Integers | None = None

    def subset(self, cells: Integers | slice) -> "Design":
        return replace(
            self,
            cell_keys=self.cell_keys[cells],
            periods=self.periods[cells],
            counts=self.counts[cells],
            means=self.means[cells],
            comoments=self.comoments[cells],
            factors=[replace(factor, codes=factor.codes[cells]) for factor in self.factors],
            clusters=None if self.clusters is None else self.clusters[cells],
        )

    def cells_between(self, first: int, last: int) -> slice:
        start, stop = np.searchsorted(self.periods, (first, last + 1))
        return slice(int(start), int(stop))

    def periods_between(self, first: int, last: int) -> slice:
        """Positions in `distinct_periods`."""
        start, stop = np.searchsorted(self.distinct_periods, (first, last + 1))
        return slice(int(start), int(stop))

    def count(self, first: int, last: int) -> int:
        return int(sum(self._period_counts.get(period, 0) for period in range(first, last + 1)))

    @cached_property
    def _period_counts(self) -> dict[int, float]:
        counts = np.add.reduceat(self.counts, self.period_starts)
        return dict(zip(self.distinct_periods.tolist(), counts.tolist(), strict=True))

    @cached_property
    def distinct_periods(self) -> Integers:
        return np.unique(self.periods)

    @cached_property
    def period_starts(self) -> Integers:
        """The first cell of each period."""
        return np.searchsorted(self.periods, self.distinct_periods)

    def basket(self, first: int, last: int) -> "Basket":
        """All the rows of some periods."""
        cells = self.cells_between(first, last)
        return Basket(np.arange(cells.start, cells.stop), self.counts[cells], self.means[cells])

    @cached_property
    def within(self) -> Floats:
        """For each period, the matrix of its cells' co-moments."""
        packed = np.add.reduceat(self.comoments, self.period_starts)
        size = self.means.shape[1]
        rows, columns = np.triu_indices(size)
        matrices = np.zeros((len(packed), size, size))
        matrices[:, rows, columns] = matrices[:, columns, rows] = packed
        return matrices

    def spread_along(self, cells: slice, directions: Floats) -> Floats:
        """Each cell's mean square about its means, along directions in the numeric regressors."""
        size = self.means.shape[1]
        form = np.zeros((size, size))
        form[np.ix_(list(self.numeric), list(self.numeric))] = directions @ directions.T
        rows, columns = np.triu_indices(size)
        packed = form[rows, columns] * np.where(rows == columns, 1, 2)
        spread: Floats = self.comoments[cells] @ packed / self.counts[cells]
        return spread

    def within_times(self, cells: slice, factors: Floats) -> Floats:
        """Each cell's matrix of co-moments, times a factor for each variable."""
        size = self.means.shape[1]
        rows, columns = np.triu_indices(size)
        form = np.zeros((len(rows), size))
        form[np.arange(len(rows)), rows] = factors[columns]
        form[np.arange(len(rows)), columns] = factors[rows]
        products: Floats = self.comoments[cells] @ form
        return products

    def deviations(self, first: int, last: int) -> Floats:
        """The standard deviation of each variable over some periods."""
        cells = self.cells_between(first, last)
        counts, means = self.counts[cells], self.means[cells]
        means = means - means[0]
        between = counts @ (means - counts @ means / counts.sum()) ** 2
        within = self.within[self.periods_between(first, last)].sum(axis=0).diagonal()
        deviations: Floats = np.sqrt((between + within) / counts.sum())
        return deviations


@dataclass(frozen=True)
class Basket:
    """Some of the rows of some cells: those over which two regressions are compared."""

    cells: Integers
    counts: Floats
    means: Floats

    @property
    def size(self) -> float:
        return float(self.counts.sum())

    @property
    def mean_log_price(self) -> float:
        return float(self.counts @ self.means[:, LOG_PRICE]) / self.size


@dataclass(frozen=True)
class Linear:
    """An estimate that is a weighted sum of the rows' responses, with its weights.

    A row's weight is its cell's offset, plus its period's slopes times the distance of its numeric
    regressors from the cell's means. Estimates add and scale with their weights, so the variance
    of any index allows for the rows that its links and its base share.
    """

    value: float
    offsets: Floats
    slopes: Floats

    @classmethod
    def zero(cls, design: Design) -> "Linear":
        slopes = np.zeros((len(design.distinct_periods), len(design.numeric)))
        return cls(0.0, np.zeros(len(design.counts)), slopes)

    def __add__(self, other: "Linear") -> "Linear":
        return Linear(
            self.value + other.value, self.offsets + other.offsets, self.slopes + other.slopes
        )

    def __mul__(self, factor: float) -> "Linear":
        return Linear(self.value * factor, self.offsets * factor, self.slopes * factor)

    def __sub__(self, other: "Linear") -> "Linear":
        return Linear(
            self.value - other.value, self.offsets - other.offsets, self.slopes - other.slopes
        )
