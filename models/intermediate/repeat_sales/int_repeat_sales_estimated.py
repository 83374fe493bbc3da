from typing import Any

from property_indices.engine.warehouse import DuckDBRows, by_index, read_plans
from property_indices.methods.repeat_sales.definition import RepeatSales
from property_indices.methods.repeat_sales.estimator import estimate_all


def model(dbt: Any, session: Any) -> Any:
    """One row per repeat-sales index, segment and period that has a sale."""
    indices = dbt.ref("stg_definitions__indices")
    plans = read_plans(RepeatSales, indices, dbt.ref("stg_reference__suspensions"))
    sales, segments = dbt.ref("int_sales_paired"), dbt.ref("int_cell_segments")
    rows = DuckDBRows(session, sales=sales, segments=segments)
    return estimate_all(plans, by_index(dbt.ref("int_pairs_summed")), rows)
