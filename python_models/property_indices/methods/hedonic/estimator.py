"""What the hedonic Python models return."""

from collections.abc import Iterator
from functools import partial

import pyarrow as pa
from threadpoolctl import threadpool_limits

from property_indices.engine.series import Plan, Series, estimates_table
from property_indices.engine.tables import ByIndex, Rows
from property_indices.methods.hedonic.cells import Cells, segments_of
from property_indices.methods.hedonic.definition import Hedonic
from property_indices.methods.hedonic.index import HEDONIC_COLUMNS, hedonic_series
from property_indices.methods.hedonic.row_passes import find_rows, sum_scatter
from property_indices.methods.hedonic.screening import screen

_SCREENING_SCHEMA = pa.schema(
    [
        ("index_key", pa.int32()),
        ("variable", pa.string()),
        ("correlation", pa.float64()),
        ("r_squared_added", pa.float64()),
    ]
)


def estimate_all(
    plans: list[Plan[Hedonic]], cells: Cells, segments: ByIndex, rows: Rows
) -> pa.Table:
    """`rows` has the table `observations`, of those that are used."""

    def every_series() -> Iterator[Series]:
        for plan in plans:
            key = plan.index_key
            whole = cells.design(key)
            for segment, design in segments_of(whole, segments(key)) if whole else ():
                find = partial(find_rows, rows, key, design)
                scatter = partial(sum_scatter, rows, key, design)
                yield hedonic_series(plan, segment, design, find, scatter)

    return estimates_table(every_series(), HEDONIC_COLUMNS)


def screen_all(cells: Cells) -> pa.Table:
    rows = []
    with threadpool_limits(1):
        for index_key in cells.variables["index_key"].unique().to_pylist():
            if design := cells.design(index_key):
                rows += [{"index_key": index_key, **vars(found)} for found in screen(design)]
    return pa.Table.from_pylist(rows, _SCREENING_SCHEMA)
