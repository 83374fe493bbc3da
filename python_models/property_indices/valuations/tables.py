"""Turn the warehouse's sums into each method's table of estimates."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields
from typing import TypeVar

import duckdb
import pyarrow as pa

from property_indices.definitions.methods.appraisal import Appraisal
from property_indices.definitions.methods.panel import Panel
from property_indices.series import D, Plan, Series, estimates_table
from property_indices.valuations.appraisal import Link, appraisal_series
from property_indices.valuations.panel import Point, panel_series

Row = TypeVar("Row", Point, Link)

_PANEL_EXTRAS = [("factors", pa.list_(pa.string())), ("log_changes", pa.list_(pa.float64()))]
_APPRAISAL_NUMBERS = (
    *("capital_employed", "capital_growth", "income_return"),
    *("portfolio_value", "coverage", "desmoothed_growth", "smoothing"),
)


def estimate_panels(plans: list[Plan[Panel]], points: duckdb.DuckDBPyRelation) -> pa.Table:
    priced = points.filter("price is not null")
    return estimates_table(_each_series(plans, priced, Point, panel_series), _PANEL_EXTRAS)


def estimate_appraisals(plans: list[Plan[Appraisal]], links: duckdb.DuckDBPyRelation) -> pa.Table:
    extras = [("from_period_no", pa.int32()), *((n, pa.float64()) for n in _APPRAISAL_NUMBERS)]
    return estimates_table(_each_series(plans, links, Link, appraisal_series), extras)


def _each_series(
    plans: list[Plan[D]],
    sums: duckdb.DuckDBPyRelation,
    row_type: type[Row],
    assemble: Callable[[Plan[D], str, Sequence[Row]], Series],
) -> Iterator[Series]:
    by_key = {plan.index_key: plan for plan in plans}
    columns = [field.name for field in fields(row_type)]
    rows: dict[tuple[int, str], list[Row]] = defaultdict(list)
    for key, segment, *values in sums.select("index_key", "segment", *columns).fetchall():
        rows[key, segment].append(row_type(*values))
    for key, segment in sorted(rows):
        yield assemble(by_key[key], segment, rows[key, segment])
