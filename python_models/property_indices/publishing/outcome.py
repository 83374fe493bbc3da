"""What a scheduler needs of a build: its warnings, `build.json`, and the rule of `strict`."""

import json
from dataclasses import asdict, fields
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any

from property_indices.common.errors import InputError
from property_indices.common.text import sql_text
from property_indices.report.build import Build, GateWarning

OUTCOME = "build.json"
_MOST_KEYS = 20
_HEADLINES = """
    select
        index_id, series.series_key, series.base_period, latest.period, latest.index_value,
        latest.change_pct, latest.change_year_pct, latest.is_provisional, latest.quality
    from {index_series} as series
    left join (from {index_values} where is_latest) as latest using (index_id, segment)
    where segment = 'all'
    order by index_id
"""
_REVISIONS = """
    from {index_revisions}
    order by segment != 'all', abs(revision_pct) desc nulls first, index_id, segment, period
    limit 1000
"""


def headlines(build: Build) -> list[dict[str, Any]]:
    return build.rows(_HEADLINES)


def warnings_query(build: Build) -> str:
    types = {one.name: "boolean" if one.type is bool else "varchar" for one in fields(GateWarning)}
    rows = json.dumps([asdict(warning) for warning in build.warnings])
    return f"select unnest(from_json({sql_text(rows)}, '{json.dumps([types])}'), recursive := true)"


def require_acknowledged(build: Build) -> None:
    unseen = [warning for warning in build.warnings if not warning.is_acknowledged]
    if build.settings.strict and unseen:
        lines = [f"  {warning.warning_key}\n    {warning.message}" for warning in unseen]
        if rest := lines[_MOST_KEYS:]:
            lines[_MOST_KEYS:] = [f"  And {len(rest):,} more."]
        raise InputError(
            "Nothing was published: the build is strict, and has warnings. Mend each, or list its "
            "key under warning_key in reference/acknowledged.csv, with a reason.\n"
            + "\n".join(lines)
        )


def write_outcome(build: Build, folder: Path) -> None:
    settings = build.settings
    text = outcome_json(
        settings.as_of,
        "ok",
        build.warnings,
        release=f"releases/{settings.as_of}" if settings.publish else None,
        headlines=headlines(build),
        revisions=build.rows(_REVISIONS),
        is_synthetic=build.is_synthetic,
    )
    (folder / OUTCOME).write_text(text, "utf-8", newline="\n")


def outcome_json(as_of: date, status: str, warnings: list[GateWarning], **known: Any) -> str:
    outcome = {
        "as_of": as_of,
        "built_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "status": status,
        "error": None,
        "release": None,
        "is_synthetic": None,
        "headlines": [],
        "revisions": [],
        "warnings": [asdict(warning) for warning in warnings],
    }
    return json.dumps(outcome | known, default=str, ensure_ascii=False, indent=2) + "\n"
