"""Load what was released before `as_of`, and settle what that binds each index to."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from property_indices.common.errors import InputError, suggest
from property_indices.common.periods import MONTHS
from property_indices.common.text import fold, sql_text
from property_indices.definitions.common import Definition
from property_indices.loading.context import Load
from property_indices.releases.definition_changes import Change, definition_changes
from property_indices.releases.folder import Release, checked_scan, release_days, release_path
from property_indices.releases.history import History, refuse_backdating
from property_indices.releases.register import known_days

# With another of these, new values can't be linked on to released ones, or are in another unit.
_FOUNDATIONS = ("base", "frequency", "method", "per", "measure")


def load(load: Load) -> None:
    settings = load.settings
    if settings.publish:
        refuse_backdating(settings.output_dir, settings.as_of)
    history = load.history
    definitions = {entry.definition.id: entry.definition for entry in load.catalogue.entries}
    baselines = history.baselines(definitions)
    _check_gone(load, history, definitions)
    _check_restatements(settings.restate, definitions, baselines)

    # A release that an index builds on is checked whole. The others are, in what is read of them.
    relied_on = list({release.as_of: release for release in baselines.values()}.values())
    for release in relied_on:
        release.require_whole()
    vintages = [] if load.is_check else history.releases
    _copy(load, "released_vintages", vintages, "index_values")
    _copy(load, "released_announcements", history.releases, "announcements")
    _copy(load, "released_values", relied_on, "index_values")
    _copy(load, "released_series", relied_on, "index_series")
    weighted = [one for one in relied_on if "index_weights.parquet" in one.manifest.files]
    _copy(load, "released_weights", weighted, "index_weights")

    headlines = {
        (release.as_of, row["index_id"]): row
        for release in relied_on
        for row in release.rows("index_series")
        if row["segment"] == "all"
    }
    rows = [
        _terms(load, headlines[release.as_of, index_id], release, definitions.get(index_id))
        | {"is_in_latest": release is history.releases[-1]}
        for index_id, release in baselines.items()
    ]
    load.write("released_indices", rows)
    _write_publication(load, history)


def _copy(load: Load, name: str, releases: list[Release], table: str) -> None:
    """Fill a table from some releases, in order. A column that one is too old to have is null."""
    columns = load.create(name)
    if not releases:
        return
    days = ", ".join(f"date '{release.as_of}'" for release in releases)
    names = ", ".join(sql_text(column) for column in columns if column != "as_of")
    with checked_scan(releases, table) as scan:
        load.connection.execute(
            f"insert into {load.table(name)} by name select columns(lambda c: c in ({names})), "
            f"[{days}][cast(file_index as integer) + 1] as as_of from {scan}"
        )


def _check_gone(load: Load, history: History, definitions: Mapping[str, Definition]) -> None:
    settings, output_dir = load.settings, load.settings.output_dir
    known = known_days(output_dir, load.connection).union(history.missing)
    gone = known.difference(release_days(output_dir))
    frozen = [name for name, one in definitions.items() if one.open_periods is not None]
    history.refuse_gaps(output_dir, settings.as_of, gone - set(settings.forget_releases), frozen)
    for day in sorted(day for day in gone if day < settings.as_of):
        is_meant = day in settings.forget_releases
        load.notices.append(
            f"{release_path(output_dir, day)} is gone, so index_vintages lacks that release. "
            + (
                "Values that only it froze are recomputed."
                if is_meant
                else "Restore it from a backup."
            )
        )


def _check_restatements(
    restate: Mapping[str, str], definitions: Mapping[str, Definition], last: Mapping[str, Release]
) -> None:
    for index_id, reason in restate.items():
        if index_id not in definitions:
            raise InputError(
                f"restate: no index '{index_id}' is built. {suggest(index_id, definitions)}"
            )
        if index_id not in last:
            raise InputError(
                f"restate: '{index_id}' has no earlier release, so there is nothing to "
                "restate. Remove it, or check output_dir and as_of."
            )
        # Left in a monthly script, it would lift the freeze for good.
        if last[index_id].manifest.restate.get(index_id) == reason:
            raise InputError(
                f"restate: '{index_id}' was restated for this reason on "
                f"{last[index_id].as_of}, and a restatement is for one release. Remove it, or "
                "give a new reason."
            )


def _terms(
    load: Load, headline: Mapping[str, Any], release: Release, definition: Definition | None
) -> dict[str, Any]:
    """What an index's last release means for this build."""
    row = dict(release.link) | {
        "index_id": headline["index_id"],
        "period_months": MONTHS[headline["frequency"]],
    }
    if definition is None:
        return row
    changes = definition_changes(
        release.definitions[definition.id], definition.model_dump(mode="json")
    )
    restatement = load.settings.restate.get(definition.id)
    open_periods = None if restatement else definition.open_periods
    breaks = [
        change
        for change in changes
        if change.key in _FOUNDATIONS and not _is_same_base(load, change, headline, release)
    ]
    breaks += _other_deal(changes)
    # A new base year only rescales frozen values.
    is_rereferenced = [one.key for one in breaks] == ["base"] and definition.base_year is not None
    if breaks and open_periods is not None and not is_rereferenced:
        _refuse_if_frozen(load, definition, release, breaks)
        open_periods = None
    return row | {
        "changes": "; ".join(map(str, changes)) or None,
        "restatement": restatement,
        "open_periods": open_periods,
        "is_rereferenced": is_rereferenced and open_periods is not None,
        "has_same_frequency": headline["frequency"] == definition.frequency,
    }


def _is_same_base(
    load: Load, change: Change, headline: Mapping[str, Any], release: Release
) -> bool:
    """Writing down the base that the index already had changes nothing."""
    if change.key != "base" or change.before not in (None, "first"):
        return False
    [first] = load.rows(
        f"select min(period) as period from {load.table('released_values')} "
        "where as_of = ? and index_id = ? and segment = 'all' and index_value is not null",
        [release.as_of, headline["index_id"]],
    )
    return bool(
        headline["base_period"] == (first["period"] if change.after == "first" else change.after)
    )


def _other_deal(changes: list[Change]) -> list[Change]:
    """A rent is by the year, so its level can't stand in one column with a price."""
    for change in changes:
        if change.key == "where":
            before, after = (
                sorted(fold(str(deal)) for deal in where.get("deal", {"in": ["sale"]})["in"])
                for where in (change.before, change.after)
            )
            if before != after:
                return [Change("deal", before, after)]
    return []


def _refuse_if_frozen(
    load: Load, definition: Definition, release: Release, breaks: list[Change]
) -> None:
    if release.has_final_values(definition.id):
        raise InputError(
            f"{load.catalogue.file}: index '{definition.id}' has frozen values in the release of "
            f"{release.as_of}, and has since changed its {' and its '.join(map(str, breaks))}. "
            "That needs a restatement: undo the change, or build with the var "
            f"restate: {{{definition.id}: the reason}} (--restate '{definition.id}=REASON')."
        )


def _write_publication(load: Load, history: History) -> None:
    settings = load.settings
    if settings.publish and settings.as_of > date.today():
        load.notices.append(
            f"The release is dated {settings.as_of}, in the future. None can be dated before it."
        )
    previous = history.releases[-1] if history.releases else None
    row = {
        "is_release": settings.publish,
        "previous_as_of": previous.as_of if previous else None,
        "previous_sha256": previous.manifest_sha256 if previous else None,
        "config_sha256": load.catalogue.sha256,
    }
    load.write("publication", [row])
