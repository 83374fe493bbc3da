"""Stream a query's rows from a database into a Parquet file, which is then read as any other."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from property_indices.common.databases import POSTGRESQL, SQLITE, connected
from property_indices.common.text import sql_name
from property_indices.reading import first_rows

_GROUP_ROWS = 60_000
# A column of ids would fill a large dictionary before the writer gave that up.
_QUICK = {"write_statistics": False, "dictionary_pagesize_limit": 1 << 16}
_ADVICE = "Check its entry under `sources:`, and that the database is running and lets you read it."
# Any other of PostgreSQL's types is read as its text.
_NATIVE = {b"bool", b"int2", b"int4", b"int8", b"float4", b"float8", b"numeric", b"text", b"date"}
_NATIVE |= {b"timestamp", b"timestamptz"}


def fetch_rows(variable: str, driver: str, query: str, name: str, path: Path) -> None:
    """The rows keep the order in which they come. A check takes only the first."""
    most = first_rows.most_rows()
    # On lines of its own, since it may end in a comment.
    rows = f"(\n{query.strip().rstrip(';')}\n) given_rows"
    if most and driver in (POSTGRESQL, SQLITE):
        rows = f"(select * from {rows} limit {most + 1}) first_rows"
    with connected(variable, driver, name, _ADVICE, must_exist=True) as connection:
        read = {POSTGRESQL: _from_postgresql, SQLITE: _from_sqlite}.get(driver, _from_any)
        cursor = connection.cursor()
        stream = read(cursor, rows)
        with (
            pq.ParquetWriter(path, stream.schema, **_QUICK) as writer,
            ThreadPoolExecutor(1) as pool,
        ):
            # One group is written while the next arrives.
            written = pool.submit(int)
            for group in _groups(stream, most + 1 if most else _GROUP_ROWS):
                written.result()
                written = pool.submit(writer.write_table, group.slice(0, most))
                if most and len(group) > most:
                    first_rows.note_cut_short(name)
                    break
            written.result()
    pa.default_memory_pool().release_unused()


def _groups(stream: pa.RecordBatchReader, least: int) -> Iterator[pa.Table]:
    """A driver's batches may be tiny, and each would cost a row group."""
    held, count = [], 0
    for batch in stream:
        held.append(batch)
        if (count := count + len(batch)) >= least:
            yield pa.Table.from_batches(held)
            held, count = [], 0
    yield pa.Table.from_batches(held, stream.schema)


def _from_any(cursor: Any, rows: str, columns: str = "*") -> pa.RecordBatchReader:
    cursor.execute(f"select {columns} from {rows}")
    return cursor.fetch_record_batch()


def _from_postgresql(cursor: Any, rows: str) -> pa.RecordBatchReader:
    """The driver would give `money` in cents, and the types that it doesn't know as raw bytes."""
    columns = []
    for field in cursor.adbc_execute_schema(f"select * from {rows}"):
        name, kind = sql_name(field.name), field.metadata[b"POSTGRESQL:type"]
        cast = "" if kind in _NATIVE else "::numeric" if kind == b"money" else "::text"
        columns.append(f"{name}{cast} as {name}")
    return _from_any(cursor, rows, ", ".join(columns))


def _from_sqlite(cursor: Any, rows: str) -> pa.RecordBatchReader:
    """SQLite types values, not columns.

    The driver guesses from the first rows, and cuts a number among texts to seven figures. So each
    column is cast to the widest type that it holds, and a first row of those types is put in front.
    """
    names = list(map(sql_name, _from_any(cursor, f"{rows} limit 0").schema.names))
    width = "max(case typeof({}) when 'real' then 1 when 'text' then 2 when 'blob' then 2 end)"
    cursor.execute(f"select {', '.join(map(width.format, names))} from {rows}")
    kinds = [("integer", "real", "text")[widest or 0] for widest in cursor.fetchone()]
    pairs = list(zip(names, kinds, strict=True))
    first = ", ".join(f"cast(0 as {kind}) as {name}" for name, kind in pairs)
    rest = ", ".join(f"cast({name} as {kind})" for name, kind in pairs)
    stream = _from_any(cursor, rows, f"{first} union all select {rest}")
    batches = (batch.slice(0 if at else 1) for at, batch in enumerate(stream))
    return pa.RecordBatchReader.from_batches(stream.schema, batches)
