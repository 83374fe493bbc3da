from typing import Any

from property_indices.engine.warehouse import DuckDBRows
from property_indices.methods.repeat_sales.quick_resales import effects


def model(dbt: Any, session: Any) -> Any:
    """One row per repeat-sales index that has pairs both under a year apart and over."""
    indices = dbt.ref("stg_definitions__indices").filter("method = 'repeat_sales'")
    index_keys = [key for (key,) in indices.select("index_key").fetchall()]
    return effects(index_keys, DuckDBRows(session, sales=dbt.ref("int_repeat_sales_pairs")))
