"""The two passes over the table `observations`: one draws a sample, and one scores every row."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy.sparse import csr_array

from property_indices.engine.arrays import Floats, Integers, coded
from property_indices.engine.series import Plan
from property_indices.engine.tables import Rows
from property_indices.engine.trees import FOLDS
from property_indices.methods.boosted.definition import Boosted
from property_indices.methods.boosted.quality import Quality, Records

# Integers add up to the same total in any order. Residuals, and their squares, count these steps.
_STEPS = 2.0**30


@dataclass(frozen=True)
class Residuals:
    """Of ln(price) less quality, for each period of a segment that has records."""

    segment: str
    periods: Integers
    counts: Integers
    means: Floats
    # About the means.
    squares: Floats


class Observations:
    """The rows of one index. `levels` and `segments` have those of each of its cells."""

    def __init__(
        self, rows: Rows, plan: Plan[Boosted], levels: pa.Table, segments: pa.Table
    ) -> None:
        self._rows, self._definition = rows, plan.definition
        self._numbers = [f"x{slot + 1}" for slot in range(len(plan.definition.variables))]
        self._from = f"from observations where index_key = {plan.index_key}"
        self._select = f"select period_no, cell_key, fold_draw, {', '.join(self._numbers)}"
        self._cells, cells = np.unique(segments["cell_key"].to_numpy(), return_inverse=True)
        self._segments, places = np.unique(segments["segment"].to_pylist(), return_inverse=True)
        self._members = csr_array((np.ones(len(cells), np.int64), (places, cells)))
        self._codes = np.zeros((len(self._cells), len(plan.definition.levels)))
        for column, name in enumerate(plan.definition.levels):
            _, self._codes[:, column] = coded(levels.filter(pc.field("field") == name), self._cells)

    def sample(self) -> Records:
        """In an order that the records' content fixes."""
        order = ", ".join(["sample_draw", "fold_draw", "period_no", *self._numbers, "cell_key"])
        limit = self._definition.sample_size
        return self._records(
            self._rows.query(f"{self._select} {self._from} order by {order} limit {limit}")
        )

    def residuals(self, quality: Quality | None, centre: float) -> Iterator[Residuals]:
        """`centre` is a typical ln(price), which keeps the sums small."""
        listed = self._rows.query(f"select distinct period_no {self._from} order by period_no")
        periods = listed["period_no"].to_numpy().astype(np.int64)
        sums = np.zeros((3, len(self._segments), len(periods)), np.int64)
        for batch in self._rows.batches(f"{self._select} {self._from}"):
            records = self._records(batch)
            misses = records.log_prices - centre - (quality.of(records) if quality else 0)
            places = self._places(batch), np.searchsorted(periods, records.periods)
            for power, total in enumerate(sums):
                steps = np.rint(misses**power * _STEPS).astype(np.int64)
                by_cell = csr_array((steps, places), shape=(len(self._cells), len(periods)))
                total += (self._members @ by_cell).toarray()
        for segment, (counts, totals, squares) in zip(
            self._segments.tolist(), sums.swapaxes(0, 1) / _STEPS, strict=True
        ):
            if (has := counts > 0).any():
                means = totals[has] / counts[has]
                about_means = np.maximum(squares[has] - totals[has] * means, 0)
                yield Residuals(segment, periods[has], counts[has].astype(int), means, about_means)

    def _places(self, table: pa.Table) -> Integers:
        places: Integers = np.searchsorted(self._cells, table["cell_key"].to_numpy())
        return places

    def _records(self, table: pa.Table) -> Records:
        log_prices, *numbers = (table[name].to_numpy() for name in self._numbers)
        return Records(
            table["period_no"].to_numpy(),
            (table["fold_draw"].to_numpy() * FOLDS).astype(np.int64),
            log_prices,
            np.column_stack([*numbers, self._codes[self._places(table)]]),
        )
