"""The var `records_table`: a table, or a Parquet or Delta path, with a line number for each row."""

import re
from contextlib import suppress
from fnmatch import fnmatchcase
from typing import Any

from property_indices.common.errors import InputError
from property_indices.reading.lake_tables import DELTA, MARKS, not_read
from property_indices.spark.remote import Remote

# A release's snapshot has it already.
LINE = "propindex_line"


def open_source(remote: Remote, name: str, *, is_released: bool) -> Any:
    if re.search(r"://[^/]*:[^/]*@", name):
        raise InputError("records_table holds a password. Give it to the cluster instead.")
    with remote.faults(f"read {name}, which records_table names"):
        path = name
        if "/" not in name or _is_delta(remote, name):
            # A table has no order of its own, and may change while the build runs.
            path = f"{remote.folder('work')}/source"
            reader = remote.session.read
            table = reader.format("delta").load(name) if "/" in name else reader.table(name)
            table.write.parquet(path)
        rows = remote.session.read.option("mergeSchema", "true").parquet(path)
        if LINE not in rows.columns:
            rows = _numbered(rows)
    if is_released:
        rows = remote.session.read.parquet(remote.take_snapshot("input", rows).path)
    return rows


def _is_delta(remote: Remote, path: str) -> bool:
    """Stops for a path to another kind of table, or into one: its files are not its rows."""
    from pyspark.errors import PySparkException

    steps = path.rstrip("/").split("/")
    for end in range(len(steps), 2 if "://" in path else int(path.startswith("/")), -1):
        folder, marks = "/".join(steps[:end]), []
        # Spark has no other way to ask whether a file is there.
        with suppress(PySparkException):
            listed = remote.session.read.format("binaryFile")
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


def _numbered(rows: Any) -> Any:
    """From 1, through the files in the order of their names."""
    placed = rows.selectExpr("*", "_metadata.file_path as _file", "_metadata.row_index as _row")
    starts, total = [], 1
    for file, count in sorted(placed.groupBy("_file").count().collect()):
        starts.append((file, total))
        total += count
    firsts = rows.sparkSession.createDataFrame(starts, "_file string, _first long")
    numbered = placed.join(firsts.hint("broadcast"), "_file").selectExpr(
        "*", f"_first + _row as {LINE}"
    )
    return numbered.drop("_file", "_row", "_first")
