"""The var `records_table`: a table, or a Parquet or Delta path, with a line number for each row."""

import re
from contextlib import suppress
from fnmatch import fnmatchcase
from typing import Any, Self

from pydantic import BaseModel

from property_indices.common.errors import InputError
from property_indices.reading.lake_tables import DELTA, MARKS, not_read
from property_indices.spark.expressions import quoted

# A release's snapshot has it already.
LINE = "propindex_line"


class Source(BaseModel, frozen=True):
    """Parquet files that are read where they lie, as a path or as a table of the catalogue."""

    name: str
    # The path, size, time of change and count of rows of each, in the order of their names.
    files: list[tuple[str, int, int, int]]

    @classmethod
    def open(cls, session: Any, name: str, spare_path: str) -> Self:
        """Any other table has no order, and may change while it is read. So it is copied."""
        if re.search(r"://[^/]*:[^/]*@", name):
            raise InputError("records_table holds a password. Give it to the cluster instead.")
        if "/" in name and _is_delta(session, name):
            session.read.format("delta").load(name).write.parquet(spare_path)
            name = spare_path
        elif "/" not in name and not _is_parquet(session, name):
            session.read.table(name).write.parquet(spare_path)
            name = spare_path
        return cls(name=name, files=_files(session, name))

    @property
    def count(self) -> int:
        return sum(count for *_, count in self.files)

    def rows(self, session: Any) -> Any:
        """Lines count from 1. A file that has been added since is passed over."""
        rows = _read(session, self.name)
        if LINE in rows.columns:
            return rows
        starts, total = [], 1
        for path, *_, count in self.files:
            starts.append(f"{quoted(path)}, {total}L")
            total += count
        start = f"try_element_at(map({', '.join(starts)}), _metadata.file_path)" if starts else "0L"
        return rows.where(f"{start} is not null").selectExpr(
            "*", f"{start} + _metadata.row_index as {LINE}"
        )

    def require_unchanged(self, session: Any) -> None:
        if changed := set(self.files).difference(_files(session, self.name)):
            raise InputError(
                f"{self.name} has changed since the build first read it: {min(changed)[0]} was "
                "rewritten or removed. Build again."
            )


def by_position(rows: Any) -> Any:
    """With the columns c0, c1, ... and `line`, since a table's own names may be anything."""
    names = [one for one in rows.columns if one != LINE]
    ordered = rows.select(*("`" + one.replace("`", "``") + "`" for one in [*names, LINE]))
    return ordered.toDF(*(f"c{at}" for at in range(len(names))), "line")


def _read(session: Any, name: str) -> Any:
    if "/" in name:
        return session.read.option("mergeSchema", "true").parquet(name)
    session.catalog.refreshTable(name)
    return session.read.table(name)


def _files(session: Any, name: str) -> list[tuple[str, int, int, int]]:
    changed = "unix_millis(_metadata.file_modification_time)"
    facts = _read(session, name).selectExpr("_metadata.file_path", "_metadata.file_size", changed)
    return sorted(map(tuple, facts.toDF(*"abc").groupBy(*"abc").count().collect()))


def _is_parquet(session: Any, table: str) -> bool:
    facts = session.sql("describe table extended identifier(?)", [table]).collect()
    return any(one[0] == "Provider" and one[1].lower() == "parquet" for one in facts)


def _is_delta(session: Any, path: str) -> bool:
    """Stops for a path to another kind of table, or into one: its files are not its rows."""
    from pyspark.errors import PySparkException

    steps = path.rstrip("/").split("/")
    for end in range(len(steps), 2 if "://" in path else int(path.startswith("/")), -1):
        folder, marks = "/".join(steps[:end]), []
        # Spark has no other way to ask whether a file is there.
        with suppress(PySparkException):
            listed = session.read.format("binaryFile")
            marks = listed.load(f"{folder}/{{{','.join(MARKS)}}}").inputFiles()
        for mark, kind in MARKS.items():
            if not any(fnmatchcase(found, f"*/{mark}") for found in marks):
                continue
            if kind != DELTA:
                raise not_read(folder, kind)
            if end < len(steps):
                raise InputError(
                    f"{path} is a part of the Delta table {folder}, and may hold rows that were "
                    "changed or deleted. Name the table's folder as records_table."
                )
            return True
    return False
