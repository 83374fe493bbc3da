"""What the last hook tells of an invocation of dbt, and whether that completes a build.

A `dbt retry` runs only what failed or was skipped. So a build that fails leaves a note in the
warehouse of what it did pass, and the invocation that runs the rest takes that up.
"""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import duckdb
from pydantic import BaseModel

from property_indices.common.errors import InputError
from property_indices.common.text import sql_name
from property_indices.definitions.settings import Settings
from property_indices.report.build import GateWarning

_LOADER = "model.property_indices.stg_input__files"
_PASSED = ("success", "pass", "warn", "no-op")


class Invocation(BaseModel):
    command: str
    selection: str
    # Whether --empty or --sample leaves rows out.
    is_part: bool
    vars: dict[str, Any]
    input_schema: str
    host_records: str | None
    # The checksum of each model, seed and gate of this project, by its id.
    nodes: dict[str, str]
    # The status of whatever ran or was skipped, in any project, by its id.
    results: dict[str, str]
    warnings: list[GateWarning]

    @property
    def passed(self) -> set[str]:
        return {node for node, status in self.results.items() if status in _PASSED}

    @property
    def pending(self) -> set[str]:
        """What a retry would run. Hooks run in any case, and an exposure holds nothing."""
        failed = self.results.keys() - self.passed
        return {node for node in failed if not node.startswith(("operation.", "exposure."))}


class _Note(BaseModel):
    """An unfinished build, with the results of all its tries."""

    build: Invocation
    host_rows: str | None


@dataclass(frozen=True)
class Outcome:
    # Why there is nothing to publish, unless there is.
    reason: str | None
    warnings: list[GateWarning]
    # Whether an earlier invocation loaded the input.
    is_loaded_earlier: bool = False


def settle(connection: duckdb.DuckDBPyConnection, now: Invocation) -> Outcome:
    """Raises if this is a retry whose tables are no longer those of one build."""
    table = f"{sql_name(now.input_schema)}.unfinished_build"
    has_failed = now.passed != now.results.keys()
    build, note = now, None
    if now.is_part or now.command != "build":
        return _incomplete(now, has_failed)
    if not now.nodes.keys() <= now.results.keys():
        note = _resumed(connection, table, now)
        if note is None:
            return _incomplete(now, has_failed)
        results = {node: note.build.results[node] for node in note.build.passed} | now.results
        warnings = list(dict.fromkeys(note.build.warnings + now.warnings))
        build = now.model_copy(update={"results": results, "warnings": warnings})
    if not has_failed:
        connection.execute(f"drop table if exists {table}")
        return Outcome(None, build.warnings, _LOADER not in now.results)
    # Without the note a retry publishes nothing, and the failure itself is what matters here.
    with suppress(duckdb.Error):
        note = _Note(build=build, host_rows=_host_rows(connection, build))
        connection.execute(f"create schema if not exists {sql_name(now.input_schema)}")
        connection.execute(
            f"create or replace table {table} as select ? as note, 0 as later_invocations",
            [note.model_dump_json()],
        )
    return _incomplete(now, has_failed)


def _incomplete(now: Invocation, has_failed: bool) -> Outcome:
    if has_failed:
        return Outcome("a model or test failed, and earlier results stay as they were", [])
    if now.is_part:
        return Outcome("--empty and --sample leave rows out", [])
    return Outcome("only a whole `dbt build` runs every model and gate", [])


def _resumed(connection: duckdb.DuckDBPyConnection, table: str, now: Invocation) -> _Note | None:
    """The note of the build that this invocation runs the rest of, if there is one."""
    try:
        [(written, later_invocations)] = connection.execute(f"from {table}").fetchall()
        note = _Note.model_validate_json(written)
    except (duckdb.CatalogException, ValueError):
        return None
    before = note.build
    if before.selection != now.selection or not before.pending <= now.results.keys():
        return None
    is_loaded = _LOADER in before.passed
    names = Settings.model_fields if is_loaded else ["records_model"]
    if later_invocations != 1:
        raise stale_error("another dbt command has run in this warehouse")
    if changed := [name for name in names if before.vars.get(name) != now.vars.get(name)]:
        raise stale_error(f"the var {changed[0]} has changed")
    for node in sorted(now.nodes.keys() - now.results.keys()):
        if node not in before.passed or before.nodes.get(node) != now.nodes[node]:
            raise stale_error(f"{node} has changed")
    if is_loaded and now.vars.get("spark"):
        raise stale_error("its session on Spark has ended")
    if is_loaded and note.host_rows != _host_rows(connection, before):
        raise stale_error(f"the rows of {now.vars['records_model']} have changed")
    return note


def _host_rows(connection: duckdb.DuckDBPyConnection, build: Invocation) -> str | None:
    """A fingerprint of the host's records, once they are loaded. A view's can change unseen."""
    if not (build.host_records and _LOADER in build.passed):
        return None
    query = f"select count(*), sum(hash(host_row)) from {build.host_records} as host_row"
    return repr(connection.execute(query).fetchall())


def stale_error(cause: str) -> InputError:
    return InputError(
        f"Nothing was published: since the build that failed, {cause}, so a retry can't complete "
        "it. Run `dbt build` again."
    )
