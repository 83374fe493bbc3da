"""Read what stands behind each index: its records, regressions, causes and releases."""

from dataclasses import dataclass
from itertools import groupby

from property_indices.common.periods import days_of
from property_indices.report import wording
from property_indices.report.build import Build
from property_indices.report.indices import Index, Row, by_index

# The headline's latest period with a row in a table, among those that have a value. A complete
# period comes before a provisional one.
_LATEST_OF = """
    select details.* from {{{table}}} as details
    inner join {{index_values}} as published using (index_id, segment, period)
    where segment = 'all' and published.index_value is not null and {condition}
    qualify period = arg_max(period, (not published.is_provisional, period))
        filter ({figure} is not null) over (partition by index_id)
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
        # The parts add up, so all are shown or none.
        condition="(index_id, period) not in (select (index_id, period) "
        "from {index_contributions} where segment = 'all' and log_change is null)",
        figure="log_change",
        order="factor != 'price', abs(log_change) desc, factor",
    ),
    "panel": """
        select * from {panel_estimates}
        qualify period = max(period) over (partition by index_id)
        order by city != 'all', city, category
    """,
    "headline_revisions": """
        select * from {index_revisions} where segment = 'all' order by period desc
    """,
    "revisions": """
        select *, count(*) over (partition by index_id) as revised_count
        from {index_revisions} where segment != 'all'
        qualify row_number() over (
            partition by index_id order by abs(revision_pct) desc nulls last, period desc, segment
        ) <= 5000
        order by abs(revision_pct) desc nulls last, period desc, segment
    """,
    "announcements": """
        select * from {announcements}
        order by
            as_of desc, kind in ('thin_sample', 'large_revision', 'trend_change'),
            kind = 'thin_sample', kind, segment != 'all' nulls first, text
    """,
    "calendar": "select * from {release_calendar} order by release_date, period",
    "quality": """
        select * from {index_quality} where segment = 'all' and value is not null order by metric
    """,
    "weights": """
        select index_id, year, stratum, share,
            max(share) filter (year = latest_year - 1) over (partition by index_id, stratum)
                as previous_share
        from (
            select *, max(year) over (partition by index_id) as latest_year
            from {index_weights} where share is not null
        )
        qualify year = latest_year
        order by share desc, stratum
    """,
    "volumes": "select * from {sales_volumes} where segment = 'all' order by period desc",
    "years": """
        select * from {index_annual} where segment = 'all' and index_value is not null
        order by year desc
    """,
    "comparisons": "select * from {index_comparisons} order by segment != 'all', segment, name",
    "benchmarks": "select * from {benchmark_values} order by name, period",
    "currency": """
        select index_id, min(currency) as currency from {int_index_currencies}
        inner join {int_indices_published} using (index_key) group by index_id
    """,
}
# A public build lacks the tables behind these, and its series have the currency.
_IN_PUBLIC = dict.fromkeys(("audit", "regressions", "coefficients", "quality"), "") | {
    "currency": "select index_id, currency from {index_series} where segment = 'all'"
}
# More announcements than this, of one kind and day, are shown as one.
_MOST_ALIKE = 3


@dataclass(frozen=True)
class Step:
    """One reason for leaving rows out, on the path from rows read to rows used."""

    label: str
    count: int
    remaining: int
    parts: list[Row]


@dataclass(frozen=True)
class Notice:
    """An announcement, or many of one kind and day, of which `first` stands for the others."""

    first: Row
    others: list[Row]


@dataclass(frozen=True)
class Details:
    rows_read: int
    rows_used: int
    steps: list[Step]
    regressions: list[Row]
    coefficients: list[Row]
    contributions: list[Row]
    panel: list[Row]
    headline_revisions: list[Row]
    # Of the segments.
    revisions: list[Row]
    announcements: list[Notice]
    # The kinds that this edition announces of the whole index, or of its headline.
    announced_today: set[str]
    next_release: Row | None
    quality: list[Row]
    weights: list[Row]
    volumes: list[Row]
    years: list[Row]
    comparisons: list[Row]
    benchmarks: list[Row]
    currency: str | None


def read_details(build: Build, indices: list[Index]) -> dict[str, Details]:
    queries = _QUERIES | _IN_PUBLIC if build.is_public else _QUERIES
    tables = {name: by_index(build.rows(query)) if query else {} for name, query in queries.items()}
    details = {}
    for index in indices:
        rows = {name: table.get(index.id, []) for name, table in tables.items()}
        audit, calendar = rows.pop("audit"), rows.pop("calendar")
        announcements, currencies = rows.pop("announcements"), rows.pop("currency")
        read = sum(row["record_count"] for row in audit)
        today = build.settings.as_of
        # A period that is over, and is in this edition, has had its release, if ahead of time.
        out = {period for period in index.periods if days_of(period)[1] < today}
        coming = (row for row in calendar if row["release_date"] > today)
        coming = (row for row in coming if row["period"] not in out)
        details[index.id] = Details(
            rows_read=read,
            rows_used=sum(row["record_count"] for row in audit if row["reason"] is None),
            steps=_steps(audit, read),
            next_release=next(coming, None),
            announcements=_notices(announcements),
            announced_today={
                row["kind"]
                for row in announcements
                if row["as_of"] == today and row["segment"] in (None, "all")
            },
            currency=currencies[0]["currency"] if currencies else None,
            **rows,
        )
    return details


def read_discontinued(build: Build, indices: list[Index]) -> dict[str, list[Notice]]:
    """The announcements of the indices that were released, and are no longer built."""
    built = {index.id for index in indices}
    found = by_index(build.rows(_QUERIES["announcements"]))
    return {name: _notices(found[name]) for name in sorted(found.keys() - built)}


def _notices(announcements: list[Row]) -> list[Notice]:
    notices = []
    for _, alike in groupby(announcements, key=lambda row: (row["as_of"], row["kind"])):
        rows = list(alike)
        is_many = len(rows) > _MOST_ALIKE
        notices += [Notice(rows[0], rows[1:])] if is_many else [Notice(row, []) for row in rows]
    return notices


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
