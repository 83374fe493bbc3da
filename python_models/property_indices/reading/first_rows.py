"""Read only the start of each large file, for a check that must be quick."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from itertools import islice
from pathlib import Path

from property_indices.common.errors import InputError
from property_indices.reading import streams
from property_indices.reading.model import Column, Staged, Table
from property_indices.reading.staging import Stage

FIRST_ROWS = 2000
_MOST_BYTES = 250_000
_cut_short: ContextVar[set[str] | None] = ContextVar("cut_short", default=None)


@contextmanager
def first_rows_only() -> Iterator[set[str]]:
    """Within it, `read_table` cuts large files short. It gives the names of those that were."""
    token = _cut_short.set(names := set[str]())
    try:
        yield names
    finally:
        _cut_short.reset(token)


def is_cut_short(table: Table) -> bool:
    names = _cut_short.get()
    if names is None or table.path.stat().st_size <= _MOST_BYTES:
        return False
    names.add(table.name)
    return True


def start_of(table: Table, declared: str | None, folder: Path) -> Table:
    """A copy of the first rows. `declared` is the encoding that the user gave, if any."""
    path = folder / "start"
    if table.format == "csv":
        first = islice(streams.chunks(table.path, table.name), 1)
        encoding = table.encoding or streams.find_encoding(first, table.name, declared)
        lines = streams.lines(table.path, table.name, encoding)
        start = "".join(islice(lines, (table.header_line or 0) + FIRST_ROWS))
        path.write_text(start, "utf-8", errors="replace", newline="")
        return replace(table, path=path, encoding=table.encoding and "utf-8")
    if table.format == "parquet":
        import pyarrow as pa
        import pyarrow.parquet as pq

        try:
            with table.path.open("rb") as file:
                batch = next(pq.ParquetFile(file).iter_batches(FIRST_ROWS))
            pq.write_table(pa.table(batch), path)
            return replace(table, path=path)
        except (pa.ArrowException, OSError, StopIteration):
            pass
    raise InputError(f"{table.name} can only be read whole.")


def stage_header(table: Table, columns: Sequence[Column], folder: Path) -> Staged:
    """No rows, but every column that was asked for must be there."""
    with Stage(table, columns, folder) as stage:
        stage.add(table.header, [])
    return stage.result()
