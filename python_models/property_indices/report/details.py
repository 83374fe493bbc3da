"""Read what stands behind each index: its records, regressions, causes and releases."""

from dataclasses import dataclass

from property_indices.report import wording
from property_indices.report.build import Build
from property_indices.report.indices import Index, Row, by_index

# The headline's latest period with a row in a table, among those that have a value.
_LATEST_OF = """
    select details.* from {{{table}}} as details
    inner join {{index_values}} as published using (index_id, segment, period)
    where segment = 'all' and published.index_value is not null and {condition}
    qualify period = max(period) filter ({figure} is not null) over (partition by index_id)
    order by index_id, {order}
"""

_QUERIES = {
    "audit": "select * from {audit_summary} order by record_count desc, reason, detail",
    "regressions": "select * from {hedonic_estimates} where segment = 'all' order by period",
    "coefficients": _LATEST_OF.format(
        table="hedonic_coefficients",
        condition="true",
        figure="estimate",
        order="term != 'intercept', reference_level is not null, term",
    ),
    "contributions": _LATEST_OF.format(
        table="index_contributions",
        condition="log_change is not null",
        figure="log_change",
        order="factor != 'price', abs(log_change) desc, factor",
    ),
    "panel": """
        select * from {panel_estimates}
        qualify period = max(period) over (partition by index_id)
        order by city != 'all', city, category
    """,
    "revisions": """
        select *, count(*) over (partition by index_id) as revised_count
        from {index_revisions}
        qualify row_number() over (
            partition by index_id
            order by segment != 'all', abs(revision_pct) desc nulls first, period desc, segment
        ) <= 8
        order by segment != 'all', segment, period desc
    """,
    "announcements": """
        select * from {announcements} order by as_of desc, kind = 'thin_sample', kind, text
    """,
    "calendar": "select * from {release_calendar} order by release_date, period",
    "quality": """
        select * from {index_quality} where segment = 'all' and value is not null order by metric
    """,
}


@dataclass(frozen=True)
class Step:
    """One reason for leaving rows out, on the path from rows read to rows used."""

    label: str
    count: int
    remaining: int
    parts: list[Row]


@dataclass(frozen=True)
class Details:
    rows_read: int
    rows_used: int
    steps: list[Step]
    regressions: list[Row]
    coefficients: list[Row]
    contributions: list[Row]
    panel: list[Row]
    revisions: list[Row]
    announcements: list[Row]
    next_release: Row | None
    quality: list[Row]


def read_details(build: Build, indices: list[Index]) -> dict[str, Details]:
    tables = {name: by_index(build.rows(query)) for name, query in _QUERIES.items()}
    details = {}
    for index in indices:
        rows = {name: table.get(index.id, []) for name, table in tables.items()}
        audit, calendar = rows.pop("audit"), rows.pop("calendar")
        read = sum(row["record_count"] for row in audit)
        coming = (row for row in calendar if row["release_date"] > build.settings.as_of)
        details[index.id] = Details(
            rows_read=read,
            rows_used=sum(row["record_count"] for row in audit if row["reason"] is None),
            steps=_steps(audit, read),
            next_release=next(coming, None),
            **rows,
        )
    return details


def _steps(audit: list[Row], remaining: int) -> list[Step]:
    steps = []
    for reason in dict.fromkeys([*wording.REASONS, *(row["reason"] for row in audit)]):
        parts = [row for row in audit if row["reason"] == reason]
        if reason and parts:
            count = sum(row["record_count"] for row in parts)
            remaining -= count
            explained = parts if any(row["detail"] for row in parts) else []
            steps.append(Step(wording.REASONS.get(reason, reason), count, remaining, explained))
    return steps
