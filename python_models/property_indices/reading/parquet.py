"""Parquet files. Their values pass through text, so that one set of rules types every format."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from pyarrow import types

from property_indices.common.errors import InputError
from property_indices.common.text import sql_text
from property_indices.reading import headers, time_zones
from property_indices.reading.model import Column, HeaderTest, Kind, ReadOptions, Table
from property_indices.reading.picked import BATCH_ROWS, Picked
from property_indices.reading.scratch import own_database, parquet_scan

_IN_UTC = b"in_utc"
# The fields of a data frame's column that has both text and numbers: a cell as each is read.
MIXED_CELL = ("as_text", "as_number")


def _damaged(name: str) -> InputError:
    return InputError(f"{name} is a damaged or cut-short Parquet file. Export it again.")


def _fields(path: Path, name: str) -> list[Any]:
    try:
        with path.open("rb") as file:
            stored = pq.ParquetFile(file)
            # Spark and Hive store instants in an old type, which Arrow takes for local times.
            old = {each.path for each in stored.schema if each.physical_type == "INT96"}
            return [
                field.with_metadata({_IN_UTC: ""}) if field.name in old else field
                for field in stored.schema_arrow
            ]
    except (pa.ArrowException, OSError, ValueError):
        raise _damaged(name) from None


def open_parquet(path: Path, name: str, is_header: HeaderTest) -> Table:
    names = [field.name for field in _fields(path, name)]
    headers.check_width(len(names), name)
    header = headers.folded(names)
    if not is_header(header):
        raise headers.not_found(name, [names])
    return Table(path, name, header, "parquet", None, is_header)


def parquet_cells(
    table: Table, columns: Sequence[Column], options: ReadOptions
) -> Iterator[Picked]:
    fields = _fields(table.path, table.name)
    places = headers.positions(table.header, columns, table.name)
    aliases = ", ".join(f"c{at}" for at in range(len(fields)))
    scan = f"{parquet_scan(table.path)} as stored({aliases})"
    selected, line = [], 1
    try:
        with own_database() as cursor:
            for column, found in zip(columns, places, strict=True):
                first, *others = (
                    _as_text(at, fields[at], column, table.name, options.time_zone) for at in found
                )
                is_in_utc = (_zone(fields[found[0]]) or "").lower() in time_zones.UTC_NAMES
                if column.kind in (Kind.DATE, Kind.PERIOD) and is_in_utc and not options.time_zone:
                    utc = f"timezone('UTC', {_instant(found[0], fields[found[0]])})"
                    times = f"select {utc}::time as utc_time from {scan}"
                    minutes = time_zones.count_minutes(cursor, times)
                    time_zones.refuse_local_midnights(minutes, table.name, column.header)
                selected.append(first)
                for other in others:
                    differing = f"from {scan} where {first} is distinct from {other} limit 1"
                    if cursor.execute(f"select 1 {differing}").fetchall():
                        raise InputError(
                            f"{table.name} has two columns named '{column.header}', which differ. "
                            "Rename or delete one."
                        )
            rows = cursor.sql(f"select {', '.join(selected) or 'true'} from {scan}")
            for batch in rows.to_arrow_reader(BATCH_ROWS):
                cells = {column.name: batch.column(at) for at, column in enumerate(columns)}
                yield Picked(np.arange(line, line + len(batch)), cells)
                line += len(batch)
    except duckdb.OutOfMemoryException:
        raise
    except (duckdb.Error, pa.ArrowInvalid, OSError, UnicodeDecodeError):
        raise _damaged(table.name) from None


def stored_as_numbers(table: Table) -> set[str]:
    """The columns whose decimal mark is no question."""
    fields = _fields(table.path, table.name)
    return {name for name, one in zip(table.header, fields, strict=False) if _is_number(one.type)}


def _is_number(stored: Any) -> bool:
    is_plain = types.is_floating(stored) or types.is_decimal(stored) or types.is_integer(stored)
    return bool(is_plain or _is_numeric(stored))


def _is_numeric(stored: Any) -> bool:
    """PostgreSQL's `numeric` may have any number of digits, so Arrow holds it as text."""
    return isinstance(stored, pa.OpaqueType) and stored.type_name == "numeric"


def _zone(field: Any) -> str | None:
    """The zone of a column of instants."""
    return "UTC" if _IN_UTC in (field.metadata or {}) else getattr(field.type, "tz", None)


def _instant(at: int, field: Any) -> str:
    is_old = _IN_UTC in (field.metadata or {})
    return f"timezone('UTC', c{at}::timestamp)" if is_old else f"c{at}"


def _as_text(at: int, field: Any, column: Column, name: str, time_zone: str | None) -> str:
    value, stored = f"c{at}", field.type
    if "pandas.period" in f"{stored}{field.metadata}":
        raise InputError(
            f"{name}: column '{column.header}' holds pandas periods, which are stored as counts. "
            "Save it as text, with `.astype(str)`."
        )
    if types.is_struct(stored) and [part.name for part in stored] == list(MIXED_CELL):
        return f"{value}.{MIXED_CELL[column.kind == Kind.NUMBER]}"
    if types.is_timestamp(stored):
        zone = _zone(field) and (time_zone or _zone(field))
        if zone and zone[0] in "+-":
            value = f"(timezone('UTC', {value}) + interval {sql_text(zone.lstrip('+'))})"
        elif zone:
            value = f"timezone({sql_text(zone)}, {_instant(at, field)})"
        return f"{value}::varchar" if column.kind == Kind.TEXT else f"{value}::date::varchar"
    if types.is_binary(stored) or types.is_large_binary(stored):
        return f"decode({value}::blob)"
    if _is_numeric(stored) and column.kind != Kind.NUMBER:
        return rf"nullif(regexp_replace({value}, '\.0+$', ''), 'nan')"
    if (types.is_floating(stored) or types.is_decimal(stored)) and column.kind != Kind.NUMBER:
        whole = f"try_cast({value} as hugeint)"
        return (
            f"case when isnan({value}::double) then null "
            f"when {value} = {whole} then {whole}::varchar else {value}::varchar end"
        )
    return f"{value}::varchar"
