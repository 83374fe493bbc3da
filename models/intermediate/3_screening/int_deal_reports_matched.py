from typing import Any

from property_indices.engine.duplicates import match_runs
from property_indices.engine.warehouse import in_runs


def model(dbt: Any, session: Any) -> Any:
    """One row per duplicate in a run of reports that may hold several deals, with the one kept."""
    reports = dbt.ref("int_deal_reports_ranked").filter("not is_one_deal")
    return in_runs(session, reports, "run_key", "report_no", match_runs)
