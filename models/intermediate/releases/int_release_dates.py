from typing import Any

from property_indices.releases.calendar import release_dates


def model(dbt: Any, session: Any) -> Any:
    """One row per index and period, with the day on which its value is due."""
    dbt.config(materialized="table")
    return release_dates(
        dbt.ref("index_series"), dbt.ref("index_values"), dbt.ref("stg_input__settings")
    )
