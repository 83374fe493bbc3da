from typing import Any

from property_indices.definitions.methods.appraisal import Appraisal
from property_indices.series import read_plans
from property_indices.valuations.tables import estimate_appraisals


def model(dbt: Any, session: Any) -> Any:
    """One row per appraisal index, segment and period, with its returns and coverage."""
    indices = dbt.ref("stg_definitions__indices")
    plans = read_plans(Appraisal, indices, dbt.ref("stg_reference__suspensions"))
    return estimate_appraisals(plans, dbt.ref("int_appraisal_links"))
