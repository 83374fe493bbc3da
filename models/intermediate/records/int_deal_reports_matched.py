from typing import Any

from property_indices.engine.duplicates import match_runs


def model(dbt: Any, session: Any) -> Any:
    """One row per duplicate in a run of reports that may hold several deals, with the one kept."""
    return match_runs(dbt.ref("int_deal_reports_ranked").filter("not is_one_deal"))
