"""The finished build that `propindex explain` reads."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import duckdb

from property_indices.cli.terminal import say
from property_indices.common.errors import InputError
from property_indices.common.text import sql_text
from property_indices.publishing.warehouse import STARTED
from property_indices.spark import running

Row = dict[str, Any]
Connection = duckdb.DuckDBPyConnection


@contextmanager
def open_warehouse(output: Path) -> Iterator[Connection]:
    path = output / "indices.duckdb"
    if not path.is_file():
        raise InputError(
            f"There is no {path}. Run `propindex build` first, or name its folder with --output."
        )
    started, finished = output / STARTED, output / "current" / "index_values.parquet"
    if not finished.exists() or (
        started.exists() and started.stat().st_mtime > finished.stat().st_mtime
    ):
        say("Warning: the last build did not finish, so this may be incomplete.", err=True)
    try:
        with (
            TemporaryDirectory() as spill,
            duckdb.connect(path.resolve(), read_only=True, config={"temp_directory": spill}) as db,
        ):
            yield db
    except (duckdb.CatalogException, duckdb.BinderException):
        raise InputError(f"{path} holds no finished build. Run `propindex build` again.") from None
    except duckdb.IOException as error:
        cause = "a build or another program has it open" if "lock" in str(error) else error
        raise InputError(f"{path} can't be read: {cause}.") from None


@contextmanager
def audit_on_spark(connection: Connection) -> Iterator[None]:
    """After a build on a cluster, ask it for the rows."""
    noted = rows_of(connection, "from duckdb_tables() where table_name = 'on_cluster'")
    rows = rows_of(connection, "from main_input.on_cluster where address != ''") if noted else []
    try:
        for row in rows:
            from property_indices.spark.audit import resume

            remote = running.attach(row["address"], row["audit"])
            with remote.faults("read the audit"):
                resume(remote, connection, "main_input")
        yield
    finally:
        running.stop()


def audit_rows(connection: Connection, query: str, *parameters: object) -> list[Row]:
    """A query of the audit, wherever that is."""
    if not (remote := running.current()):
        return rows_of(connection, query, *parameters)
    given = (sql_text(one) if isinstance(one, str) else json.dumps(one) for one in parameters)
    with remote.faults("read the audit"):
        found = remote.query(connection, re.sub(r"\?", lambda _: next(given), query))
    return [dict(zip(found.columns, row, strict=True)) for row in found.fetchall()]


def rows_of(connection: Connection, query: str, *parameters: object) -> list[Row]:
    result = connection.execute(query, parameters)
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]
