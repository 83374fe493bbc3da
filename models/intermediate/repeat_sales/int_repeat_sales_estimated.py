from typing import Any

from property_indices.engine.series import read_plans
from property_indices.methods.repeat_sales.definition import RepeatSales
from property_indices.methods.repeat_sales.estimator import estimate_all


def model(dbt: Any, session: Any) -> Any:
    """One row per repeat-sales index, segment and period that has a sale."""
    indices = dbt.ref("stg_definitions__indices")
    plans = read_plans(RepeatSales, indices, dbt.ref("stg_reference__suspensions"))
    sums, sales = dbt.ref("int_pairs_summed"), dbt.ref("int_sales_paired")
    return estimate_all(plans, sums, sales, dbt.ref("int_cell_segments"))
