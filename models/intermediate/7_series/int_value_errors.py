from typing import Any

from property_indices.definitions.common import Definition
from property_indices.engine.value_errors import measure_errors
from property_indices.engine.warehouse import by_index, read_plans, zones_by_index


def model(dbt: Any, session: Any) -> Any:
    """One row per series and period: the standard errors of its value and of its changes."""
    variants = dbt.source("loaded", "variants").filter("role = 'main'")
    return measure_errors(
        read_plans(Definition, variants, dbt.source("loaded", "suspensions")),
        bases=by_index(dbt.ref("int_series_bases")),
        estimates=by_index(dbt.ref("int_estimates_modelled")),
        zones=zones_by_index(dbt.ref("int_estimates_by_methods"), dbt.ref("int_places")),
        strata=by_index(dbt.ref("int_strata")),
        filled=by_index(dbt.ref("int_strata_filled")),
        members=by_index(dbt.ref("int_stratum_segments").filter("is_within")),
    )
