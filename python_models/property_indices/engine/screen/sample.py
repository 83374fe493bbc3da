"""The rows that the screen learns from, and the groups that they fall into."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from property_indices.definitions.registry import project_vars
from property_indices.engine.arrays import Flags, Floats, Integers, coded, combined
from property_indices.engine.tables import tuples

_GOLDEN_RATIO = (1 + 5**0.5) / 2


@dataclass(frozen=True)
class Sample:
    """Rows in order of period, and shuffled within it in a way that their content fixes."""

    periods: Integers
    cell_keys: NDArray[np.uint64]
    # Logs of what is judged: a price, a price over its size, or a pair's change.
    values: Floats
    # A column for each number. NaN is a blank.
    numbers: Floats

    @classmethod
    def of(cls, table: pa.Table) -> "Sample":
        """From `period_no`, `cell_key`, `value`, `numbers` and the `record_count` of like rows."""
        numbers = table["numbers"].combine_chunks().flatten().to_numpy(zero_copy_only=False)
        rows = cls(
            table["period_no"].to_numpy().astype(np.int64),
            table["cell_key"].to_numpy(),
            table["value"].to_numpy(),
            numbers.reshape(table.num_rows, -1).astype(np.float64, copy=False),
        )
        counts = table["record_count"].to_numpy()
        by_period = np.argsort(rows.periods, kind="stable")
        chosen = []
        # A period is sorted at a time, since thousands of cells may make a sample of millions.
        for places in np.split(by_period, np.flatnonzero(np.diff(rows.periods[by_period])) + 1):
            own = rows.subset(places)
            order = np.lexsort((own.cell_keys, *own.numbers.T, own.values))
            copies = _thinned(counts[places[order]], own.cell_keys[order])
            repeated = np.repeat(places[order], copies)
            chosen.append(repeated[np.argsort(np.arange(len(repeated)) * _GOLDEN_RATIO % 1)])
        return rows.subset(np.concatenate(chosen))

    def subset(self, rows: Integers | Flags) -> "Sample":
        return Sample(*(column[rows] for column in vars(self).values()))

    def each_period(self) -> Iterator[tuple[int, slice]]:
        periods, starts, counts = np.unique(self.periods, return_index=True, return_counts=True)
        for period, start, count in zip(
            *(a.tolist() for a in (periods, starts, counts)), strict=True
        ):
            yield period, slice(start, start + count)


def _thinned(counts: Integers, cell_keys: NDArray[np.uint64]) -> Integers:
    """How many copies of each of a period's rows to keep: every so many of each cell's."""
    wanted = project_vars()["property_indices_screen_sample"]
    if counts.sum() <= 2 * wanted["period"]:
        return counts
    cells = combined(cell_keys)
    sizes = np.bincount(cells, counts)
    rates = np.minimum(1, np.maximum(wanted["period"] / counts.sum(), wanted["cell"] / sizes))
    order = np.argsort(cells, kind="stable")
    reached = np.empty(len(counts))
    reached[order] = counts[order].cumsum() - (sizes.cumsum() - sizes)[cells[order]]
    kept = np.floor(reached * rates[cells] + 0.5) - np.floor(
        (reached - counts) * rates[cells] + 0.5
    )
    copies: Integers = kept.astype(np.int64)
    return copies


def latest(own: slice, size: int) -> slice:
    """A period's rows, and as many of those before them as make up `size`."""
    return slice(max(0, min(own.start, own.stop - size)), own.stop)


def groupings(cell_values: pa.Table, cell_keys: NDArray[np.uint64]) -> list[Integers]:
    """Each row's group under each grouping of `by`, under the strata, and by each level."""
    columns: dict[tuple[str, int], list[Integers]] = {}
    keys = ("role", "grouping_no", "position")
    for role, grouping_no, position in sorted(set(tuples(cell_values, *keys))):
        own = cell_values.filter(
            (pc.field("role") == role)
            & (pc.field("grouping_no") == grouping_no)
            & (pc.field("position") == position)
        )
        key = role, position if role == "level" else grouping_no
        columns.setdefault(key, []).append(coded(own, cell_keys)[1])
    return [combined(*parts) for parts in columns.values()]
