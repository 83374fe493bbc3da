from typing import Any

from property_indices.releases.record_changes import count_record_changes


def model(dbt: Any, session: Any) -> Any:
    """One row per index, segment and revised period whose records differ from the release's."""
    dbt.config(materialized="table")
    return count_record_changes(
        session,
        dbt.ref("int_values_revised"),
        dbt.ref("int_observations_listed"),
        dbt.ref("records"),
        dbt.ref("int_valuations_listed"),
        dbt.ref("stg_definitions__fields"),
        dbt.ref("stg_input__settings"),
    )
