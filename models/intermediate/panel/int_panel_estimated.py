from typing import Any

from property_indices.definitions.methods.panel import Panel
from property_indices.series import read_plans
from property_indices.valuations.tables import estimate_panels


def model(dbt: Any, session: Any) -> Any:
    """One row per panel index, segment and period, with its change split into cells."""
    indices = dbt.ref("stg_definitions__indices")
    plans = read_plans(Panel, indices, dbt.ref("stg_reference__suspensions"))
    return estimate_panels(plans, dbt.ref("int_panel_points"))
