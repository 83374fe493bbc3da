"""What each loading step works with."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import duckdb
import pyarrow as pa

from property_indices.common.text import sql_name
from property_indices.definitions.catalogue import Catalogue
from property_indices.definitions.fields import Fields
from property_indices.definitions.settings import Settings
from property_indices.loading.folder import InputFile, InputFolder
from property_indices.loading.sources import declared_tables
from property_indices.reading.model import FileFacts
from property_indices.releases.history import History

if TYPE_CHECKING:
    from property_indices.spark.remote import Remote

FILES_SCHEMA = pa.schema(
    [
        ("file_key", pa.int32()),
        ("file", pa.string()),
        ("kind", pa.string()),
        ("layout", pa.string()),
        ("format", pa.string()),
        ("encoding", pa.string()),
        ("separator", pa.string()),
        ("header_line", pa.int64()),
        ("date_format", pa.string()),
        ("decimal_mark", pa.string()),
        ("rows", pa.int64()),
        ("skipped_lines", pa.int64()),
        ("matched_share", pa.float64()),
        ("sha256", pa.string()),
        ("problem", pa.string()),
    ]
)


@dataclass
class Load:
    connection: duckdb.DuckDBPyConnection
    schema: str
    settings: Settings
    catalogue: Catalogue
    folder: InputFolder
    fields: Fields
    # The host project's records, as a query, when the var `records_model` is set.
    host_records: str | None = None
    remote: "Remote | None" = None
    # Whether it only looks for mistakes, and no model will read its tables.
    is_check: bool = False
    files: list[dict[str, Any]] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    @cached_property
    def history(self) -> History:
        return History.before(self.settings.output_dir, self.settings.as_of)

    def table(self, name: str) -> str:
        return f"{sql_name(self.schema)}.{sql_name(name)}"

    def create(self, name: str, undeclared: Mapping[str, str] | None = None) -> dict[str, str]:
        """Replace a table with an empty one, and give its columns: its source's, and any more."""
        columns = {**declared_tables().get(name, {}), **(undeclared or {})}
        listed = ", ".join(f"{sql_name(column)} {kind}" for column, kind in columns.items())
        self.connection.execute(f"create or replace table {self.table(name)} ({listed})")
        return columns

    def write(
        self,
        name: str,
        rows: Iterable[Mapping[str, Any]],
        undeclared: Mapping[str, str] | None = None,
    ) -> None:
        """Replace a small table. A column that a row doesn't have is null."""
        columns = self.create(name, undeclared)
        if listed := list(rows):
            given = pa.table({column: [row.get(column) for row in listed] for column in columns})
            self.connection.register("given_rows", given)
            self.connection.execute(f"insert into {self.table(name)} select * from given_rows")
            self.connection.unregister("given_rows")

    def rows(self, query: str, parameters: Sequence[Any] = ()) -> list[dict[str, Any]]:
        result = self.connection.execute(query, parameters or None)
        names = [column[0] for column in result.description]
        return [dict(zip(names, row, strict=True)) for row in result.fetchall()]

    def sums(self, query: str) -> list[dict[str, Any]]:
        """The same for a query of the table `records`, wherever that is."""
        if not self.remote:
            return self.rows(query)
        with self.remote.faults("count the records"):
            return list(self.remote.query(self.connection, query).to_arrow_table().to_pylist())

    def log(self, file: InputFile, kind: str, layout: str, facts: FileFacts) -> int:
        """Note how a file was read, for `input_files`, and return its key."""
        # Several indices may read one reference table.
        for logged in self.files if kind == "reference" else ():
            if logged["file"] == file.name:
                return int(logged["file_key"])
        key = len(self.files) + 1
        self.files.append(
            {"file_key": key, "file": file.name, "kind": kind, "layout": layout, **asdict(facts)}
        )
        return key
