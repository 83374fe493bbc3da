"""Folders that are one table, whose log says which rows of their Parquet files still count."""

import re
import shutil
import weakref
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache, cached_property
from pathlib import Path
from tempfile import mkdtemp

import duckdb

from property_indices.common.errors import InputError

DELTA = "a Delta table"
# A release keeps a table as its folder with only this file in it: the rows that were read.
SNAPSHOT = "_table_snapshot.parquet"
# What marks each kind, as a glob below the table's folder. A Delta table may pose as the others.
MARKS = {
    "_delta_log/*": DELTA,
    ".hoodie/hoodie.properties": "a Hudi table",
    "metadata/v[0-9]*.metadata.json*": "an Iceberg table",
    "metadata/[0-9]*-*-*-*.metadata.json*": "an Iceberg table",
    "snapshot/snapshot-[0-9]*": "a Paimon table",
}
_BATCH_ROWS = 100_000


def kind_of(folder: Path) -> str | None:
    """The kind of table that a folder is, if it is one."""
    if (folder / "_delta_log").is_dir():
        return DELTA
    return next((kind for mark, kind in MARKS.items() if any(folder.glob(mark))), None)


def not_read(name: str, kind: str) -> InputError:
    return InputError(
        f"{name} is {kind}, which can't be read as files: they also hold rows that were changed "
        "or deleted. Export its current rows to Parquet, or name it in a Spark catalogue with the "
        "var records_table (--records-table)."
    )


def loose_files(paths: Mapping[str, Path], packed: Iterable[str]) -> dict[str, InputError]:
    """Why not to read Parquet files that a link, data_dir or an archive parts from their log."""
    faults, kind_at = {}, cache(kind_of)
    for name, path in paths.items():
        for folder in path.resolve().parents if _is_parquet(name) else ():
            if kind := kind_at(folder):
                faults[name] = not_read(str(folder), kind)
                if kind == DELTA:
                    faults[name] = InputError(
                        f"{name} is a part of the Delta table {folder}, and may hold rows that "
                        "were changed or deleted. Put the table's whole folder, or a link to it, "
                        "within data_dir."
                    )
    names = list(packed)
    tables = {
        name.rsplit("/", 2)[0]: kind
        for name in names
        for mark, kind in MARKS.items()
        if fnmatchcase("/".join(name.split("/")[-2:]), mark)
    }
    for table, kind in tables.items():
        unpack = InputError(f"{table} is a Delta table in an archive. Unpack it, and remove that.")
        inside = (name for name in names if name.startswith(f"{table}/") and _is_parquet(name))
        faults |= dict.fromkeys(inside, unpack if kind == DELTA else not_read(table, kind))
    return faults


def _is_parquet(name: str) -> bool:
    return name.lower().endswith(".parquet")


@dataclass(frozen=True, eq=False)
class LakeTable:
    """Asking for `path` gives its current rows as one Parquet file, or says why it can't."""

    folder: Path
    name: str
    # None for a release's copy.
    kind: str | None

    def parts(self) -> list[str]:
        """The names of the Parquet files in its folder."""
        paths = self.folder.rglob("*.parquet") if self.kind else ()
        return [f"{self.name}/{path.relative_to(self.folder).as_posix()}" for path in paths]

    @cached_property
    def path(self) -> Path:
        if self.kind is None:
            return self.folder / SNAPSHOT
        if self.kind != DELTA:
            raise not_read(self.name, self.kind)
        import pyarrow as pa
        from deltalake.exceptions import DeltaError

        scratch = Path(mkdtemp(prefix="property_indices_"))
        weakref.finalize(self, shutil.rmtree, scratch, ignore_errors=True)
        try:
            _write_rows(self.folder, scratch)
        except (DeltaError, duckdb.Error, pa.ArrowException, OSError) as error:
            cause = re.sub(r"\x1b\[[\d;]*m", "", " ".join(str(error).split()))[:400].rstrip(".")
            raise InputError(
                f"{self.name} is a Delta table that can't be read: {cause}. Copy its whole folder "
                "again, or export its current rows to Parquet."
            ) from None
        return scratch / SNAPSHOT


def _write_rows(table: Path, scratch: Path) -> None:
    """Sorted, and in even batches, so that the same rows give the same lines and bytes."""
    import pyarrow as pa
    import pyarrow.parquet as pq
    from deltalake import DeltaTable

    rows = pa.RecordBatchReader.from_stream(DeltaTable(table.resolve().as_uri()).scan())
    config = {"memory_limit": "1GB", "threads": "2", "temp_directory": str(scratch / "spill")}
    with duckdb.connect(config={**config}) as connection:
        connection.execute("set TimeZone = 'UTC'")
        batches = connection.from_arrow(rows).order("all").to_arrow_reader(_BATCH_ROWS)
        with pq.ParquetWriter(scratch / SNAPSHOT, batches.schema) as writer:
            for batch in batches:
                writer.write_batch(batch)
