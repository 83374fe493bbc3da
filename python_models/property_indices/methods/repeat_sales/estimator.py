"""What the repeat-sales Python model returns."""

from collections.abc import Iterator

import duckdb
import numpy as np
import pyarrow as pa
from threadpoolctl import threadpool_limits

from property_indices.engine.series import Plan, Series, estimates_table
from property_indices.methods.repeat_sales.definition import RepeatSales
from property_indices.methods.repeat_sales.index import repeat_sales_series
from property_indices.methods.repeat_sales.pairs import Pairs


def estimate_all(
    plans: list[Plan[RepeatSales]],
    sums: duckdb.DuckDBPyRelation,
    sales: duckdb.DuckDBPyRelation,
    segments: duckdb.DuckDBPyRelation,
) -> pa.Table:
    def every_series() -> Iterator[Series]:
        for plan in plans:
            own = f"index_key = {plan.index_key}"
            groups = sums.filter(own).order("first_period_no, second_period_no").to_arrow_table()
            pairs = _pairs(groups)
            names = groups["segment"].combine_chunks().dictionary_encode()
            codes = {name: code for code, name in enumerate(names.dictionary.to_pylist())}
            for segment, periods in _periods_with_sales(sales.filter(own), segments.filter(own)):
                is_own = names.indices.to_numpy() == codes.get(segment, -1)
                yield repeat_sales_series(plan, segment, pairs.subset(is_own), periods)

    # The matrices are small. More threads only wait for each other, and reorder the sums.
    with threadpool_limits(1):
        return estimates_table(every_series())


def _periods_with_sales(
    sales: duckdb.DuckDBPyRelation, segments: duckdb.DuckDBPyRelation
) -> list[tuple[str, list[int]]]:
    cells = sales.select("cell_key", "period_no").distinct().set_alias("cells")
    joined = cells.join(segments.set_alias("segments"), "cell_key")
    return sorted(joined.aggregate("segment, array_agg(distinct period_no)").fetchall())


def _pairs(groups: pa.Table) -> Pairs:
    means, packed = (
        groups[name].combine_chunks().flatten().to_numpy() for name in ("means", "comoments")
    )
    rows, columns = np.triu_indices(3)
    comoments = np.zeros((groups.num_rows, 3, 3))
    comoments[:, rows, columns] = comoments[:, columns, rows] = packed.reshape(-1, len(rows))
    return Pairs(
        groups["first_period_no"].to_numpy().astype(np.int64),
        groups["second_period_no"].to_numpy().astype(np.int64),
        groups["record_count"].to_numpy().astype(np.float64),
        means.reshape(-1, 3),
        comoments,
    )
