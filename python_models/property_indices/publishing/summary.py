"""What a build prints at its end."""

from property_indices.common.text import command_line
from property_indices.definitions.settings import DEFAULT_OUTPUT_DIR
from property_indices.publishing.outcome import headlines
from property_indices.releases.register import warehouse_path
from property_indices.report.build import Build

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
    select announcements.text, count(*) over (partition by kind) - 1 as more
    from {announcements} as announcements
    inner join {loaded_settings} as settings using (as_of)
    qualify row_number() over (
        partition by kind order by segment != 'all' nulls first, index_id, text
    ) = 1
    order by
        list_position(['restatement', 'methodology_change', 'discontinued', 'suspended'], kind)
            nulls last,
        kind = 'thin_sample', kind
"""
_SCREENED = """
    select indices.index_id, counts.reason, cast(sum(counts.record_count) as bigint) as record_count
    from {int_observation_counts} as counts
    inner join {int_indices_published} as indices using (index_key)
    where starts_with(counts.exclusion, 'screen_')
    group by all
    order by indices.index_id, record_count desc, counts.reason
"""
_MOST_SCREENED = 6


def summarise(build: Build, told: list[str]) -> str:
    """The latest value of each index, what was revised and announced, and where the results are.

    The command puts the warnings before the last paragraph, which says what to read next.
    """
    rows = headlines(build)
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
    current = build.settings.output_dir / "current"
    lines += [f"Parquet and CSV: {current}", f"For the public: {current / 'public'}"]
    lines += [f"Every table: {warehouse_path(build.connection)}", *told, ""]
    if build.warnings:
        seen = sum(warning.is_acknowledged for warning in build.warnings)
        count = f"{len(build.warnings):,}" + f", {seen:,} acknowledged" * bool(seen)
        lines.append(f"Every warning ({count}), with its key: {_command(build, 'warnings')}")
    lines.append(f"Report: {current / 'report.html'}")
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
    """One of each kind."""
    rows = build.rows(_ANNOUNCED)
    lines = [
        f"  {row['text']}" + (f" (And {row['more']:,} more like it.)" if row["more"] else "")
        for row in rows
    ]
    if any(row["more"] for row in rows):
        lines.append(f"  To see them all: {_command(build, 'announcements')}")
    return ["Announced:", *lines] if lines else []


def _command(build: Build, name: str) -> str:
    output = build.settings.output_dir
    return command_line(name, *(() if str(output) == DEFAULT_OUTPUT_DIR else ("--output", output)))
