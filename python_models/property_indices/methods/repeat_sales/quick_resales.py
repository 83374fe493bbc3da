"""How far the resales within a year move an index. Many are renovations, and not the market."""

from dataclasses import dataclass
from math import sqrt

import numpy as np
import pyarrow as pa

from property_indices.engine.tables import Rows
from property_indices.methods.repeat_sales.formulas import Estimator
from property_indices.methods.repeat_sales.pairs import Pairs

QUICK_DAYS = 365

_SCHEMA = pa.schema(
    [
        ("index_key", pa.int32()),
        ("quick_count", pa.int64()),
        ("first_period_no", pa.int32()),
        ("last_period_no", pa.int32()),
        ("log_effect", pa.float64()),
        ("standard_error", pa.float64()),
    ]
)


@dataclass(frozen=True)
class Effect:
    """`bmn` with the quick resales, less `bmn` without them, from the first period to the last."""

    quick_count: int
    first_period_no: int
    last_period_no: int
    log_effect: float
    # No less than what chance would make of it.
    standard_error: float


def effects(index_keys: list[int], rows: Rows) -> pa.Table:
    """`rows` has the table `sales`."""
    found = ((key, _effect(rows, key)) for key in index_keys)
    return pa.Table.from_pylist(
        [{"index_key": key, **vars(effect)} for key, effect in found if effect], _SCHEMA
    )


def _effect(rows: Rows, index_key: int) -> Effect | None:
    # Decimals add up to the same total in any order.
    groups = rows.query(f"""
        select
            previous_period_no, period_no, days <= {QUICK_DAYS} as is_quick, count(*),
            cast(sum(cast(ln(price / previous_price) as decimal(18, 12))) as double),
            cast(sum(cast(pow(ln(price / previous_price), 2) as decimal(18, 12))) as double)
        from sales where index_key = {index_key} and ends_pair
        group by previous_period_no, period_no, is_quick
        order by previous_period_no, period_no, is_quick
    """)
    first, second, is_quick, counts, totals, squares = (one.to_numpy() for one in groups.columns)
    if is_quick.all() or not is_quick.any():
        return None
    means, about_means = totals / counts, np.maximum(squares - totals**2 / counts, 0)
    pairs = Pairs(
        first, second, 0 * first, 1.0 * counts, means[:, None], about_means[:, None, None]
    )
    slow = pairs.subset(~is_quick)
    touching = slow.counts_by_period()
    slow = slow.linked_to(max(touching, key=lambda period: touching[period]))
    start, end = int(slow.first.min()), int(slow.second.max())
    fits = [Estimator(one, start, is_robust=False) for one in (pairs.linked_to(start), slow)]
    (everything, without), places = [one.bmn() for one in fits], [one.place(end) for one in fits]
    if without.covariance is None:
        return None
    effect = everything.log_index[places[0]] - without.log_index[places[1]]
    # The variance of the difference is less than that of the fit with fewer pairs (Hausman).
    error = sqrt(without.covariance[places[1], places[1]])
    return Effect(int(counts[is_quick].sum()), start, end, float(effect), error)
