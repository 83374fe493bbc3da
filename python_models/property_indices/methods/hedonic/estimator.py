"""What the hedonic Python models return."""

from collections.abc import Iterator
from functools import partial

import duckdb
import pyarrow as pa
from threadpoolctl import threadpool_limits

from property_indices.engine.series import Plan, Series, estimates_table
from property_indices.methods.hedonic.definition import Hedonic
from property_indices.methods.hedonic.index import HEDONIC_COLUMNS, hedonic_series
from property_indices.methods.hedonic.residuals import sum_scatter
from property_indices.methods.hedonic.screening import screen
from property_indices.methods.hedonic.warehouse import Cells, Rows, segments_of

_SCREENING_SCHEMA = pa.schema(
    [
        ("index_key", pa.int32()),
        ("variable", pa.string()),
        ("correlation", pa.float64()),
        ("r_squared_added", pa.float64()),
    ]
)


def estimate_all(
    session: duckdb.DuckDBPyConnection,
    plans: list[Plan[Hedonic]],
    cells: Cells,
    segments: duckdb.DuckDBPyRelation,
    observations: duckdb.DuckDBPyRelation,
) -> pa.Table:
    def every_series() -> Iterator[Series]:
        for plan in plans:
            whole = cells.design(plan.index_key)
            for segment, design in segments_of(whole, segments, plan.index_key) if whole else ():
                rows = Rows(session, observations, plan.index_key, design)
                yield hedonic_series(plan, segment, design, rows.find, partial(sum_scatter, rows))

    # The matrices are small. More threads only wait for each other, and reorder the sums.
    with threadpool_limits(1):
        return estimates_table(every_series(), HEDONIC_COLUMNS)


def screen_all(cells: Cells) -> pa.Table:
    rows = []
    with threadpool_limits(1):
        for (index_key,) in cells.sums.select("index_key").distinct().fetchall():
            design = cells.design(index_key)
            assert design is not None
            rows += [{"index_key": index_key, **vars(found)} for found in screen(design)]
    return pa.Table.from_pylist(rows, _SCREENING_SCHEMA)
