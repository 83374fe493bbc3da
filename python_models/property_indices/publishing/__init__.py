"""Write a build's results, once every gate has passed."""

import os
import re
import shutil
from contextlib import ExitStack
from datetime import date
from typing import Any

import duckdb

from property_indices.common.errors import InputError
from property_indices.loading.database_tables import FETCHED
from property_indices.publishing import release
from property_indices.publishing.current import draft_current, recover_current, replace_current
from property_indices.publishing.disk import fresh_folder, remove
from property_indices.publishing.landing import land
from property_indices.publishing.lock import locked, removed_error
from property_indices.publishing.outcome import require_acknowledged
from property_indices.publishing.summary import summarise
from property_indices.releases.folder import release_days
from property_indices.releases.owner import own, require_owner
from property_indices.releases.register import (
    known_days,
    note_in_warehouse,
    warehouse_path,
    write_register,
)
from property_indices.report.build import Build


def publish(connection: duckdb.DuckDBPyConnection, request: dict[str, Any]) -> str:
    """Write the release, if asked to, and replace `current/`. Returns what to tell the user.

    The `finish_build` hook calls it. Everything is written to hidden drafts first, so that all
    that can still fail afterwards is a rename. The database comes between: were it after the
    release, a failed landing could not be repeated that day once a record had changed.
    """
    build = Build.from_request(connection, request)
    require_acknowledged(build)
    output_dir = build.settings.output_dir
    told = []
    try:
        with locked(output_dir), ExitStack() as drafts:
            if (warehouse := warehouse_path(connection)) and not warehouse.exists():
                raise removed_error(warehouse)
            require_owner(output_dir, request["target"])
            recover_current(output_dir)
            shutil.rmtree(release.draft_path(output_dir), ignore_errors=True)
            release.require_same_history(build)
            is_new = build.settings.publish and release.is_new(build)
            current = drafts.enter_context(fresh_folder(output_dir / ".current.new"))
            days = _released_days(build)
            write_register(current, days)
            draft_current(build, current)
            own(output_dir, request["target"])
            if is_new:
                draft = drafts.enter_context(fresh_folder(release.draft_path(output_dir)))
                release.draft_release(build, current, draft)
            told += land(build, current, request)
            if is_new:
                told.append(f"Released: {release.commit(build, draft)}")
            elif build.settings.publish:
                told.append(f"{build.settings.as_of} is already released, with the same result.")
            replace_current(output_dir, current)
            note_in_warehouse(output_dir, connection, days)
            remove(output_dir / FETCHED)
    except (OSError, duckdb.IOException) as error:
        raise InputError(
            f"{output_dir}: the results can't be written ({_cause(error)}). Free some disk space, "
            "or check that the folder may be written to and that no program holds its files "
            "open. Then build again: current/ and the earlier releases are whole."
        ) from None
    return summarise(build, told)


def _released_days(build: Build) -> set[date]:
    """The days for the next build to expect, once this one is done."""
    settings = build.settings
    days = known_days(settings.output_dir, build.connection) - set(settings.forget_releases)
    days.update(release_days(settings.output_dir))
    return days | {settings.as_of} if settings.publish else days


def _cause(error: Exception) -> str:
    """The system's own words. DuckDB's message may be JSON that holds the error's number."""
    if isinstance(error, OSError) and error.strerror:
        return error.strerror
    number = re.search(r'"errno":"(\d+)"', str(error))
    return os.strerror(int(number[1])) if number else str(error).rpartition(": ")[2]
