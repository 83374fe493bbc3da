"""Settle which indices must announce a change of seeds, reference tables or sources."""

from collections.abc import Iterator
from typing import Any

from property_indices.definitions.common import Definition
from property_indices.loading.context import Load
from property_indices.releases.folder import Release, release_path
from property_indices.releases.rule_changes import (
    RULE_FOLDERS,
    RuleChange,
    own_tables,
    source_changes,
    specific_tables,
    table_changes,
)


def load_rule_changes(load: Load) -> None:
    """Runs last, when it is known which reference tables this build reads."""
    definitions = {entry.definition.id: entry.definition for entry in load.catalogue.entries}
    query = f"select as_of, list(index_id) as ids from {load.table('released_indices')} group by 1"
    rows: list[dict[str, Any]] = []
    for last in load.rows(query):
        release = Release.open(release_path(load.settings.output_dir, last["as_of"]))
        changes = list(_changes(load, release))
        specific = specific_tables(
            list(release.definitions.values())
            + [definition.model_dump() for definition in definitions.values()]
        )
        for index_id in definitions.keys() & last["ids"]:
            found = _bearing_on(definitions[index_id], changes, specific)
            rows += [
                dict(index_id=index_id, kind=kind, cause=cause, needs_effect=needs_effect)
                for kind, cause, needs_effect in found
            ]
    load.write("released_rule_changes", rows)


def _changes(load: Load, release: Release) -> Iterator[RuleChange]:
    tables = (file for file in load.folder.files if file.name.lower().startswith(RULE_FOLDERS))
    references = {file.name: file.path for file in tables}
    yield from table_changes(release, references, {file["file"] for file in load.files})
    yield from source_changes(release, load.catalogue.document)


def _bearing_on(
    definition: Definition, changes: list[RuleChange], specific: set[str]
) -> Iterator[tuple[str, str, bool]]:
    """Each change's kind and cause, and whether it is told only if a released value moves.

    A freeze hides the effect of a table that every index shares, so there it is always told.
    """
    own = own_tables(definition.model_dump())
    for change in changes:
        is_shared = change.table not in specific and definition.input == "records"
        if change.is_correction and is_shared:
            yield "correction", f"records were corrected or withdrawn ({change.cause})", True
        elif change.table in own:
            yield "methodology_change", change.cause, False
        elif is_shared or change.table is None:
            yield "methodology_change", change.cause, definition.open_periods is None
