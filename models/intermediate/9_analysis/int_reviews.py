from typing import Any

from property_indices.engine.review.periods import review
from property_indices.engine.review.records import Tables
from property_indices.engine.warehouse import DuckDBRows


def model(dbt: Any, session: Any) -> Any:
    """One row per headline and period under review, with a list for each part of the review."""
    return review(Tables(DuckDBRows(session), dict(dbt.ref("int_review_tables").fetchall())))
