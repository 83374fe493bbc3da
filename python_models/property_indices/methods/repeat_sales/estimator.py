"""What the repeat-sales Python model returns."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from threadpoolctl import threadpool_limits

from property_indices.engine.series import Plan, Series, estimates_table
from property_indices.engine.tables import ByIndex, Rows, tuples
from property_indices.methods.repeat_sales.definition import RepeatSales
from property_indices.methods.repeat_sales.index import repeat_sales_series
from property_indices.methods.repeat_sales.pairs import Pairs


def estimate_all(plans: list[Plan[RepeatSales]], sums: ByIndex, rows: Rows) -> pa.Table:
    """`rows` has the tables `sales` and `segments`."""

    def every_series() -> Iterator[Series]:
        for plan in plans:
            order = [("first_period_no", "ascending"), ("second_period_no", "ascending")]
            groups = sums(plan.index_key).sort_by(order)
            pairs = _pairs(groups)
            names = groups["segment"].combine_chunks().dictionary_encode()
            codes = {name: code for code, name in enumerate(names.dictionary.to_pylist())}
            for segment, periods in _periods_with_sales(rows, plan.index_key):
                is_own = names.indices.to_numpy() == codes.get(segment, -1)
                yield repeat_sales_series(plan, segment, pairs.subset(is_own), periods)

    # The matrices are small. More threads only wait for each other, and reorder the sums.
    with threadpool_limits(1):
        return estimates_table(every_series())


def _periods_with_sales(rows: Rows, index_key: int) -> list[tuple[str, list[int]]]:
    found = rows.query(f"""
        select segment, array_agg(distinct period_no) as periods
        from (select distinct index_key, cell_key, period_no from sales)
        inner join segments using (index_key, cell_key)
        where index_key = {index_key} group by segment
    """)
    return sorted(tuples(found, "segment", "periods"))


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
