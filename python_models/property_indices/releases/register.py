"""Notice a release that is gone. Without its folder, a build would lift its freeze in silence."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import date
from pathlib import Path

import duckdb

from property_indices.common.errors import InputError
from property_indices.releases.folder import release_days, release_path

# The days that the output folder has had a release for are noted twice: in this file of
# `current/`, and in this table of the warehouse's schema `main_input`.
REGISTER = ".releases"
_TABLE = "main_input.known_releases"


def known_days(output_dir: Path, connection: duckdb.DuckDBPyConnection) -> set[date]:
    """The releases that are there, and those that `current/` or the warehouse remember."""
    days = set(release_days(output_dir))
    current = output_dir / "current"
    # Both are disposable, so one that can't be read is no fault.
    with suppress(OSError, ValueError):
        days.update(map(date.fromisoformat, (current / REGISTER).read_text().split()))
    if holds_warehouse(output_dir, connection):
        with suppress(duckdb.CatalogException):
            days.update(day for (day,) in connection.sql(f"from {_TABLE}").fetchall())
    return days


def write_register(current: Path, days: Iterable[date]) -> None:
    (current / REGISTER).write_text("".join(f"{day}\n" for day in sorted(days)))


def note_in_warehouse(
    output_dir: Path, connection: duckdb.DuckDBPyConnection, days: Collection[date]
) -> None:
    """The results stand by now, so a warehouse that can't be written is no reason to fail."""
    if holds_warehouse(output_dir, connection):
        with suppress(duckdb.Error):
            connection.execute(
                f"create or replace table {_TABLE} as select unnest(cast(? as date[])) as as_of",
                [sorted(days)],
            )


def gone_error(output_dir: Path, days: Iterable[date]) -> InputError:
    gone = sorted(days)
    paths = ", ".join(str(release_path(output_dir, day)) for day in gone)
    options = " ".join(f"--forget-release {day}" for day in gone)
    return InputError(
        f"{paths}: released from this output folder, but gone. Frozen values could move, and "
        "revisions would go unannounced. Put back what was moved, or restore it from a backup. "
        "If that was meant, build with the var forget_releases: "
        f"[{', '.join(map(str, gone))}] ({options})."
    )


def warehouse_path(connection: duckdb.DuckDBPyConnection) -> Path | None:
    """None if the warehouse is no file."""
    rows = connection.sql(
        "select path from duckdb_databases() "
        "where database_name = current_database() and type = 'duckdb'"
    ).fetchall()
    return Path(rows[0][0]) if rows and rows[0][0] else None


def holds_warehouse(output_dir: Path, connection: duckdb.DuckDBPyConnection) -> bool:
    """A host project's warehouse may serve several output folders, so it speaks for none."""
    path = warehouse_path(connection)
    return path is not None and (
        path.resolve().parent == output_dir.resolve() or path == (output_dir / path.name).resolve()
    )
