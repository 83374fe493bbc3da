"""The data of a repeat-sales series."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from property_indices.engine.arrays import Flags, Floats, Integers

# The variables of a pair.
LOG_RATIO, FIRST_PRICE, SECOND_PRICE = range(3)


@dataclass(frozen=True)
class Pairs:
    """Groups of pairs. Those of a group share their first period, their second and a cluster."""

    first: Integers
    second: Integers
    # 0 for none.
    clusters: NDArray[np.uint64]
    counts: Floats
    # A column for each variable.
    means: Floats
    # For each group, the matrix of the variables' sums of products about their means.
    comoments: Floats

    @classmethod
    def of(cls, groups: pa.Table) -> "Pairs":
        """From rows of `int_repeat_sales_sums`."""
        means, packed = (
            groups[name].combine_chunks().flatten().to_numpy() for name in ("means", "comoments")
        )
        return cls(
            groups["first_period_no"].to_numpy().astype(np.int64),
            groups["second_period_no"].to_numpy().astype(np.int64),
            groups["cluster_key"].to_numpy(),
            groups["record_count"].to_numpy().astype(np.float64),
            means.reshape(-1, 3),
            unpacked(packed),
        )

    def subset(self, groups: Flags | slice) -> "Pairs":
        return Pairs(*(values[groups] for values in vars(self).values()))

    def counts_by_period(self) -> dict[int, int]:
        """How many pairs start or end in each period."""
        periods, positions = np.unique(np.append(self.first, self.second), return_inverse=True)
        counts = np.bincount(positions, np.tile(self.counts, 2)).astype(int)
        return dict(zip(periods.tolist(), counts.tolist(), strict=True))

    def linked_to(self, period: int) -> "Pairs":
        """The groups that a chain of pairs links to `period`."""
        reached = np.array([period])
        while True:
            touched = np.isin(self.first, reached) | np.isin(self.second, reached)
            wider = np.union1d(self.first[touched], self.second[touched])
            if len(wider) <= len(reached):
                return self.subset(touched)
            reached = wider


def unpacked(triangles: Floats) -> Floats:
    """Each group's matrix of co-moments, from its upper triangle by row."""
    rows, columns = np.triu_indices(3)
    triangles = triangles.reshape(-1, len(rows))
    comoments = np.zeros((len(triangles), 3, 3))
    comoments[:, rows, columns] = comoments[:, columns, rows] = triangles
    return comoments
