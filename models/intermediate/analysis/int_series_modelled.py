from typing import Any

from property_indices.definitions.common import Definition
from property_indices.engine.analysis import model_thin_periods
from property_indices.engine.series import read_plans


def model(dbt: Any, session: Any) -> Any:
    """One row per period of each series that `when_thin: model` changes."""
    indices = dbt.ref("stg_definitions__indices")
    plans = read_plans(Definition, indices, dbt.ref("stg_reference__suspensions"))
    periods = dbt.ref("int_series_spined")
    return model_thin_periods(plans, indices, periods, dbt.ref("int_estimates"))
