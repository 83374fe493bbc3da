"""What a build prints at its end."""

from property_indices.report.build import Build

_LATEST = """
    select series.index_id, series.base_period, latest.period, latest.index_value,
        latest.is_provisional, latest.quality
    from {index_series} as series
    left join (
        select * from {index_values}
        where segment = 'all' and index_value is not null
        qualify row_number() over (partition by index_id order by period_start desc) = 1
    ) as latest on series.index_id = latest.index_id
    where series.segment = 'all'
    order by series.index_id
"""
_REVISED = """
    select index_id, segment, period, previous_value, index_value, revision_pct, previous_as_of,
        count(*) over (partition by index_id) as value_count
    from {index_revisions}
    qualify row_number() over (
        partition by index_id order by abs(revision_pct) desc nulls last, segment, period
    ) = 1
    order by index_id
"""
_ANNOUNCED = """
    select announcements.text from {announcements} as announcements
    inner join {loaded_settings} as settings using (as_of)
    order by
        list_position(['restatement', 'methodology_change', 'discontinued', 'suspended'], kind)
            nulls last,
        kind = 'thin_sample', segment != 'all' nulls first, index_id, text
"""
_SCREENED = """
    select indices.index_id, counts.reason, cast(sum(counts.record_count) as bigint) as record_count
    from {int_observation_counts} as counts
    inner join {int_indices_published} as indices using (index_key)
    where starts_with(counts.exclusion, 'screen_')
    group by all
    order by indices.index_id, record_count desc, counts.reason
"""
_MOST_ANNOUNCEMENTS = 8
_MOST_SCREENED = 6


def summarise(build: Build) -> str:
    """The latest value of each index, what was revised and announced, and where the results are."""
    rows = build.rows(_LATEST)
    width = max(len(row["index_id"]) for row in rows)
    lines = [f"Latest values{' (synthetic data)' if build.is_synthetic else ''}:"]
    for row in rows:
        figure = "no value"
        if row["index_value"] is not None:
            provisional = ", provisional" if row["is_provisional"] else ""
            poor = ", poor quality" if row["quality"] == "poor" else ""
            figure = (
                f"{row['period']:<7} {row['index_value']:7.1f}  "
                f"({row['base_period']} = 100{provisional}{poor})"
            )
        lines.append(f"  {row['index_id']:<{width}}  {figure}")
    lines += _screened(build) + _revisions(build) + _announcements(build)
    lines.append(f"Report: {build.settings.output_dir / 'current' / 'report.html'}")
    lines.append(f"Parquet and CSV: {build.settings.output_dir / 'current'}")
    lines.append(f"For the public: {build.settings.output_dir / 'current' / 'public'}")
    database = build.rows(
        "select path from duckdb_databases() where database_name = current_database()"
    )
    lines.append(f"Every table: {database[0]['path']}")
    return "\n".join(lines)


def _screened(build: Build) -> list[str]:
    reasons: dict[str, list[str]] = {}
    for row in build.rows(_SCREENED):
        reasons.setdefault(row["index_id"], []).append(f"{row['record_count']:,} {row['reason']}")
    parts = [f"{index_id} {', '.join(counts)}" for index_id, counts in reasons.items()]
    if rest := parts[_MOST_SCREENED:]:
        parts[_MOST_SCREENED:] = [f"and records of {len(rest):,} more"]
    return [f"Screened out: {'; '.join(parts)}. See audit_summary."] if parts else []


def _revisions(build: Build) -> list[str]:
    lines = []
    for row in build.rows(_REVISED):
        count, place = row["value_count"], row["period"]
        place += "" if row["segment"] == "all" else f" ({row['segment']})"
        was, now = (
            "no value" if row[name] is None else f"{row[name]:.2f}"
            for name in ("previous_value", "index_value")
        )
        size = "" if row["revision_pct"] is None else f" ({row['revision_pct']:+.2f}%)"
        lines.append(
            f"  {row['index_id']}: {count:,} value{'s' if count > 1 else ''} since "
            f"{row['previous_as_of']}, {'most in' if count > 1 else 'in'} {place}, "
            f"from {was} to {now}{size}"
        )
    return ["Revised:", *lines] if lines else []


def _announcements(build: Build) -> list[str]:
    lines = [f"  {row['text']}" for row in build.rows(_ANNOUNCED)]
    if rest := lines[_MOST_ANNOUNCEMENTS:]:
        lines[_MOST_ANNOUNCEMENTS:] = [f"  And {len(rest):,} more, in the table announcements."]
    return ["Announced:", *lines] if lines else []
