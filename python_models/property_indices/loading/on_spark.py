"""Records on a cluster: those of `records_table`, which never leave it, and the files' own.

An empty Parquet file with the table's columns stands in for it while its query is planned. That
query then runs on the cluster.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from property_indices.common.columns import column_name
from property_indices.common.errors import InputError
from property_indices.common.text import fold, sql_name, sql_text
from property_indices.definitions.expressions.values import (
    NO_TEXT,
    PlainQuery,
    as_flag,
    as_text,
    within_years,
)
from property_indices.definitions.settings import Settings
from property_indices.loading.context import Load
from property_indices.loading.record_query import (
    RECORD_COLUMNS,
    STORED,
    shared_constants,
    with_constants,
)
from property_indices.loading.scopes import STANDARD_KINDS
from property_indices.loading.selection import Selection
from property_indices.reading.model import FAULT_COLUMNS, Column, FileFacts, Kind
from property_indices.reading.words import DOUBTFUL_NULL_WORDS, NOT_A_VALUE, NULL_WORDS, SPACES
from property_indices.spark import running

if TYPE_CHECKING:
    from property_indices.spark.remote import Remote

_NOTE = "on_cluster"
_ROWS = "records_table"
_SENT = "sent_records"


def start_spark(db: duckdb.DuckDBPyConnection, schema: str, settings: Settings) -> None:
    """The warehouse notes where a build's audit is, so that the next one can clear it."""
    note = f"{sql_name(schema)}.{_NOTE}"
    if settings.records_table and not settings.spark:
        raise InputError("records_table is read by a cluster. Set the var spark (--spark) too.")
    if settings.records_table and settings.records_model:
        raise InputError("Set the var records_table or records_model, not both.")
    db.execute(f"create schema if not exists {sql_name(schema)}")
    db.execute(f"create table if not exists {note} (address varchar, audit varchar)")
    if not settings.spark:
        db.execute(f"update {note} set address = null")
        return
    remote = running.start(settings)
    with remote.faults("clear the last build's audit"):
        for (audit,) in db.execute(f"select audit from {note}").fetchall():
            if audit.startswith(f"{remote.root}/"):
                remote.clear(audit)
    db.execute(f"delete from {note}")
    db.execute(f"insert into {note} values (?, ?)", [remote.address, remote.folder("audit")])


def refuse_methods(load: Load) -> None:
    for entry in load.catalogue.entries if load.remote else ():
        if entry.definition.method == "boosted":
            raise InputError(
                f"{load.catalogue.file}: index '{entry.definition.id}': the method boosted reads "
                "every record in Python, so it doesn't run on Spark. Build without Spark."
            )


class SparkTable:
    def __init__(self, load: Load, remote: "Remote", name: str) -> None:
        from property_indices.spark.source import LINE, Source, by_position

        self._load, self._remote, self.name = load, remote, name
        self._rules, self._table = PlainQuery(), load.table(_ROWS)
        with remote.faults(f"read {name}, which records_table names"):
            source = Source.open(remote.session, name, f"{remote.folder('audit')}/source")
            rows = source.rows(remote.session)
            if load.settings.publish:
                path = remote.take_snapshot("input", rows).path
                source.require_unchanged(remote.session)
                source = Source.open(remote.session, path, "")
                rows = source.rows(remote.session)
            remote.source, self.count = source, source.count
            self._names = [one for one in rows.columns if one != LINE]
            remote.name(self._table, rows := by_position(rows))
            self._empty = rows.limit(0).toArrow()
        load.connection.register(_ROWS, self._empty)
        load.connection.execute(f"create or replace table {self._table} as from {_ROWS}")

    @contextmanager
    def stand_in(self) -> Iterator[Path]:
        with TemporaryDirectory() as folder:
            path = Path(folder, "records.parquet")
            pq.write_table(self._empty.drop_columns("line").rename_columns(self._names), path)
            yield path

    @property
    def facts(self) -> FileFacts:
        return FileFacts("spark", None, None, None, None, None, self.count, 0, "")

    def records(self, file: Selection, columns: Mapping[str, str], file_key: int, key: str) -> str:
        """A query of them. `columns` has the SQL of each column, and `key` of its profile."""
        source = file.file.source
        if source.only_rows or source.header:
            raise InputError(f"{self.name}: only_rows and header are for files. Use a view.")
        self._rules = PlainQuery(source.decimal, source.time_zone)
        listed = ", ".join(f"{sql} as {sql_name(name)}" for name, sql in columns.items())
        constants = shared_constants([columns])
        constants |= {"file_key": str(file_key), "line": "record_key + 1"}
        stored = ", ".join(
            f"{key if name == 'profile_key' else f'cast({sql_name(name)} as {kind})'} "
            f"as {sql_name(name)}"
            for name, kind in RECORD_COLUMNS.items()
            if name not in constants
        )
        with self._remote.faults(f"read {self.name}"):
            rows = file.steps.over(self._typed(file), self._read)
        typed = f"select line - 1 as record_key, {stored} from (select {listed} from ({rows}))"
        return f"select record_key, {with_constants(constants)} from ({typed})"

    def _read(self, rows: str, text: str, column: Column) -> str:
        """What `MadeText.read` gives for a file."""
        name, value = column.name, self._rules.read(text, column.kind)
        added = f"{value.sql} as {name}, {value.bad} as {name}__bad, {NO_TEXT} as {name}__currency"
        return f"select *, {added} from ({rows}) as before_{name}"

    def _typed(self, file: Selection) -> str:
        """What `read_table` gives for a file."""
        places = {column: self._place(file, column) for column in file.cells.columns}
        ids = self._with_ids({at for column, at in places.items() if column.kind is Kind.TEXT})
        texts = {at: self._text(at, holds_ids=at in ids) for at in set(places.values())}
        # A step of its own, so that Spark trims each text once.
        trimmed = ", ".join(
            f"{_trimmed(one.name)} as {one.name}" if _is_text(one.type) else one.name
            for one in self._empty.schema
        )
        outputs = ["line", *(f"{NO_TEXT} as {name}" for name in ("sheet", *FAULT_COLUMNS))]
        for column, at in places.items():
            value, bad = self._value(column, at, texts[at], _is_standard(file, column))
            outputs += [f"{value} as {column.name}", f"{bad} as {column.name}__bad"]
            outputs += [f"{NO_TEXT} as {column.name}__{part}" for part in ("currency", "as_rent")]
        return f"select {', '.join(outputs)} from (select {trimmed} from {self._table}) as trimmed"

    def _place(self, file: Selection, column: Column) -> int:
        if file.header[: len(self._names)].count(column.header) != 1:
            raise InputError(f"{self.name} needs exactly one column named '{column.header}'.")
        return file.header.index(column.header)

    def _with_ids(self, places: Collection[int]) -> set[int]:
        """The columns of text in which most values have a digit, so that NA can't be a name."""
        texts = [at for at in places if _is_text(self._empty.field(at).type)]
        words = _listed(NULL_WORDS | DOUBTFUL_NULL_WORDS | {"nan"})
        shares = ", ".join(
            f"avg(case when {_ends_in_digit(f'c{at}')} or regexp_matches(c{at}, '[0-9]') then 1 "
            f"when lower(c{at}) not in ({words}) then 0 end)"
            for at in texts
        )
        if not texts:
            return set()
        [found] = self._remote.query(
            self._load.connection, f"select {shares} from {self._table}"
        ).fetchall()
        return {at for at, share in zip(texts, found, strict=True) if share is None or share > 0.5}

    def _text(self, at: int, *, holds_ids: bool) -> str:
        value, stored = f"c{at}", self._empty.field(at).type
        if _is_text(stored):
            words = _listed(NULL_WORDS | DOUBTFUL_NULL_WORDS if holds_ids else NULL_WORDS)
            is_null = f"lower({value}) in ({words}) or {value} in ({_listed(NOT_A_VALUE)})"
            # No such word is long, or ends in a digit.
            is_plain = f"length({value}) > 6 or {_ends_in_digit(value)}"
            return f"case when {is_plain} or not ({is_null}) then {value} end"
        if pa.types.is_floating(stored):
            return f"nullif({as_text(self._double(at), Kind.NUMBER)}, 'nan')"
        if pa.types.is_decimal(stored):
            return rf"regexp_replace(cast({value} as varchar), '\.0+$', '')"
        if pa.types.is_nested(stored) or pa.types.is_binary(stored):
            raise InputError(
                f"{self.name}: column '{self._names[at]}' holds {stored}. Make it text."
            )
        return f"cast({self._local(at)} as varchar)"

    def _local(self, at: int) -> str:
        """An instant as the time in the source's zone. Any other value is as it is."""
        zone, is_instant = self._rules.time_zone, getattr(self._empty.field(at).type, "tz", None)
        return f"timezone({sql_text(zone)}, c{at})" if zone and is_instant else f"c{at}"

    def _double(self, at: int) -> str:
        """As its digits are written, which a plain cast of a 32-bit number doesn't keep."""
        is_short = pa.types.is_float32(self._empty.field(at).type)
        return f"cast(cast(c{at} as varchar) as double)" if is_short else f"cast(c{at} as double)"

    def _value(self, column: Column, at: int, text: str, is_standard: bool) -> tuple[str, str]:
        """SQL for a value, and for its text where it is unreadable."""
        types, stored = pa.types, self._empty.field(at).type
        is_number = types.is_boolean(stored) or types.is_decimal(stored) or types.is_integer(stored)
        if column.kind is Kind.TEXT:
            return text, NO_TEXT
        if column.kind is Kind.FLAG:
            value = as_flag(text)
        elif _is_text(stored) and not is_standard:
            read = self._rules.read(text, column.kind)
            return read.sql, read.bad
        elif column.kind is Kind.NUMBER and types.is_floating(stored):
            infinity = "cast('inf' as double)"
            value = f"case when abs(c{at}) < {infinity} then {self._double(at)} end"
            # NaN is no blank here, as it is in a column of text. It is the largest of numbers.
            text = (
                f"case when c{at} > {infinity} then 'nan' when c{at} > 0 then 'inf' "
                f"when c{at} < 0 then '-inf' end"
            )
        elif column.kind is Kind.NUMBER and is_number:
            return self._double(at), NO_TEXT
        elif column.kind is Kind.DATE and (
            types.is_date(stored)
            or (types.is_timestamp(stored) and (self._rules.time_zone or not stored.tz))
        ):
            value = within_years(f"cast({self._local(at)} as date)")
        else:
            raise InputError(
                f"{self.name}: column '{self._names[at]}' holds {stored}, and is needed as a "
                f"{column.kind}. On a cluster no format or time zone is guessed: name a view that "
                "casts it, give `time_zone` for instants, "
                "or work it out from a column of another name under `derive`."
            )
        return value, f"case when ({value}) is null then {text} end"


def _is_standard(file: Selection, column: Column) -> bool:
    """Whether a column is itself a date, a price or the like, and no input of an expression."""
    mapped = {fold(given): name for name, given in file.file.source.columns.items()}
    return mapped.get(column.header, column_name(column.header)) in STANDARD_KINDS


def _ends_in_digit(text: str) -> str:
    return f"right({text}, 1) between '0' and '9'"


def _trimmed(text: str) -> str:
    """Spark is slow to trim by a list, so the ends are looked at first."""
    is_tidy = f"{text} between '!' and '~' and right({text}, 1) between '!' and '~'"
    return f"case when {is_tidy} then {text} else trim({text}, {sql_text(SPACES)}) end"


def _is_text(stored: pa.DataType) -> bool:
    return bool(pa.types.is_string(stored) or pa.types.is_large_string(stored))


def _listed(words: Collection[str]) -> str:
    return ", ".join(map(sql_text, sorted(words)))


def send_records(load: Load, remote: "Remote", there: str | None, count: int) -> None:
    """Move the files' records up, after the `count` that are `there`."""
    db, table, sent = load.connection, load.table("records"), load.table(_SENT)
    [(own,)] = db.execute(f"select count(*) from {table}").fetchall()
    with remote.faults("take the records"):
        remote.fit_to(count + own, max(1, sum(one.is_requested for one in load.catalogue.entries)))
        parts = [there] if there else []
        if own or not there:
            numbered = f"select * replace (record_key + {count} as record_key) from {table}"
            db.execute(f"create or replace view {sent} as {numbered}")
            remote.keep_sent(db, sent)
            parts.append(f"select * from {sent}")
        remote.keep_view(db, table, " union all ".join(parts))
    db.execute(f"delete from {load.table(STORED)}")
