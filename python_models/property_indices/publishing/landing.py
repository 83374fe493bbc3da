"""Land the tables of `current/`, or of `public/`, in the user's database, in one transaction.

A table is made once, and from then on only gains columns and has its rows replaced. So views and
grants last, and a reader sees the old rows until it sees all of the new.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import duckdb

from property_indices.common.databases import POSTGRESQL, SQLITE, connected
from property_indices.common.errors import InputError
from property_indices.common.text import sql_name, sql_text, tidy
from property_indices.definitions.databases import PublishTo
from property_indices.publishing.landed_tables import DESCRIPTIONS, KEYS, LEDGER, TABLE_ITSELF
from property_indices.publishing.public import PUBLIC
from property_indices.reading.scratch import parquet_scan
from property_indices.report.build import Build

_PLACE = "Nothing was published: publish_to"
_ADVICE = (
    "The tables in the database are whole. Check that it is running, and that you may write to the "
    "schema. Then build again."
)
_STAGED = "property_indices_staged"
_BATCH_ROWS = 50_000
_WAIT_SECONDS = 60
# DuckDB's types in standard SQL. Any other that isn't nested lands as text.
_TYPES = {
    **dict.fromkeys(("tinyint", "smallint", "integer"), "integer"),
    **dict.fromkeys(("float", "double", "decimal", "hugeint"), "double precision"),
    **{kind: kind for kind in ("bigint", "boolean", "date", "timestamp")},
}
_NESTED = ("map", "struct", "list")
# PostgreSQL holds no NUL, so it becomes U+FFFD. In JSON, a backslash must not begin a false one.
_AS_TEXT = "replace(cast({} as text), chr(0), chr(65533))"
_AS_JSON = r"replace(replace(cast(to_json({}) as text), '\\', '\u005c'), '\u0000', '\ufffd')"


def land(build: Build, current: Path, request: Mapping[str, Any]) -> list[str]:
    """`current` is the draft of that folder. Returns what to tell the user."""
    [settings] = build.rows("select publish_to from {loaded_settings}")
    if not settings["publish_to"]:
        return []
    to = PublishTo.model_validate_json(settings["publish_to"])
    files = sorted((current / PUBLIC if to.public else current).glob("*.parquet"))
    queries = {path.stem: f"from {parquet_scan(path)}" for path in files}
    ledger = f"""
        select
            unnest([{", ".join(map(sql_text, queries))}]) as table_name,
            date '{build.settings.as_of}' as as_of, timezone('UTC', now()) as landed_at,
            {to.public} as is_public, {build.is_synthetic} as is_synthetic,
            {sql_text(request["target"])} as target
    """
    with connected(to.connection, to.driver, _PLACE, _ADVICE) as connection:
        # A driver that has no transactions raises here, where it had only warned.
        connection.adbc_connection.set_autocommit(False)
        schema = _Schema(connection, to)
        # What is no longer landed mustn't stay, least of all a private table among public ones.
        for name in sorted(schema.claim([*queries, LEDGER], request["target"]) - queries.keys()):
            schema.run(f"delete from {schema.table(name)}")
        for name, query in (queries | {LEDGER: ledger}).items():
            described = DESCRIPTIONS.get(name, {}) | request["descriptions"].get(name, {})
            schema.replace(name, build.connection.sql(query), described)
        connection.commit()
    return [f"Landed: {len(queries)} {'public ' * to.public}tables in {schema.name}"]


class _Schema:
    """Standard SQL, but for what only PostgreSQL can do and what SQLite lacks."""

    def __init__(self, connection: Any, to: PublishTo) -> None:
        self._connection, self._driver = connection, to.driver
        self._schema = "main" if to.driver == SQLITE else to.schema_name
        self.name = to.connection if to.driver == SQLITE else f"{to.connection}.{self._schema}"
        if to.driver == POSTGRESQL:
            self.run(f"set local lock_timeout = '{_WAIT_SECONDS}s'")
            self.run("set local client_min_messages = error")
            # Two landings take turns.
            self._rows(f"select 1 from pg_advisory_xact_lock(hashtext({sql_text(self._schema)}))")
        if to.driver == SQLITE:
            self._rows(f"pragma busy_timeout = {_WAIT_SECONDS * 1000}")
        self._columns = self._find_columns()

    def table(self, name: str) -> str:
        return f"{sql_name(self._schema)}.{sql_name(name)}"

    def run(self, statement: str) -> None:
        with self._connection.cursor() as cursor:
            cursor.adbc_statement.set_sql_query(statement)
            cursor.adbc_statement.execute_update()

    def _rows(self, query: str) -> list[tuple[Any, ...]]:
        with self._connection.execute(query) as cursor:
            return list(cursor.fetchall())

    def _find_columns(self) -> dict[str, set[str]]:
        """Of each table that is there. It makes the schema, which needs a right, only if absent."""
        pattern = None if self._driver == SQLITE else self._schema
        found = self._connection.adbc_get_objects(db_schema_filter=pattern)
        schemas = [
            schema
            for catalog in found.read_all().to_pylist()
            for schema in catalog["catalog_db_schemas"] or ()
            if (schema["db_schema_name"] or catalog["catalog_name"]) == self._schema
        ]
        if not schemas:
            self.run(f"create schema {sql_name(self._schema)}")
        return {
            table["table_name"]: {column["column_name"] for column in table["table_columns"]}
            for schema in schemas
            for table in schema["db_schema_tables"]
        }

    def claim(self, names: list[str], target: str) -> set[str]:
        """The tables that were landed before. Raises where a landing would delete others' rows."""
        query = f"select table_name, target from {self.table(LEDGER)}"
        landed = dict(self._rows(query)) if LEDGER in self._columns else {}
        if others := set(landed.values()) - {target}:
            raise InputError(
                f"{_PLACE}: {self.name} belongs to the dbt target {min(others)}. Give the target "
                f"{target} a database of its own. To hand this one over, change the column target "
                f"of its table {LEDGER}."
            )
        for name in sorted(self._columns.keys() & names - landed.keys() - {LEDGER}):
            if self._rows(f"select count(*) from {self.table(name)}") != [(0,)]:
                raise InputError(
                    f"{_PLACE}: {self.name} has a table {name} with rows that no build landed. "
                    "Rename or empty it, or name another schema."
                )
        ours = self._columns.keys() & {*names, *landed}
        if self._driver == POSTGRESQL and ours:
            listed = ", ".join(f"{sql_text(self.table(name))}::regclass" for name in ours)
            for key, owner in self._rows(
                "select conname::text, conrelid::regclass::text from pg_constraint "
                f"where confrelid in ({listed}) and confdeltype in ('c', 'n', 'd')"
            ):
                raise InputError(
                    f"{_PLACE}: a landing replaces every row, so the foreign key {key} would "
                    f"delete or change those of {owner}. Drop it, or make it `on delete no action "
                    "deferrable initially deferred`."
                )
        return ours & landed.keys()

    def replace(self, name: str, rows: duckdb.DuckDBPyRelation, about: Mapping[str, str]) -> None:
        json = "jsonb" if self._driver == POSTGRESQL else "text"
        types, sent, taken = {}, [], []
        for column, kind in zip(rows.columns, rows.types, strict=True):
            quoted, is_nested = sql_name(column), kind.id in _NESTED
            value = f"cast({{}} as {_TYPES[kind.id]})" if kind.id in _TYPES else _AS_TEXT
            sent.append(f"{(_AS_JSON if is_nested else value).format(quoted)} as {quoted}")
            taken.append(f"cast({quoted} as {json})" if is_nested else quoted)
            types[column] = json if is_nested else _TYPES.get(kind.id, "text")
        self._shape(name, types, {key: tidy(text) for key, text in about.items()})
        # By way of a temporary table, so that the database converts to the types that its own has.
        batches = rows.select(", ".join(sent)).to_arrow_reader(_BATCH_ROWS)
        with self._connection.cursor() as cursor:
            cursor.adbc_ingest(_STAGED, batches, temporary=True)
        self.run(f"delete from {self.table(name)}")
        self.run(
            f"insert into {self.table(name)} ({', '.join(map(sql_name, types))}) "
            f"select {', '.join(taken)} from {sql_name(_STAGED)}"
        )
        self.run(f"drop table {sql_name(_STAGED)}")

    def _shape(self, name: str, types: Mapping[str, str], about: Mapping[str, str]) -> None:
        """Make the table, or add the columns that it lacks, and describe them."""
        table = self.table(name)
        # SQLite has no comments but those in a table's definition.
        lacking = [
            f"{sql_name(column)} /* {about.get(column, '').replace('*/', '* /')} */ {kind}"
            for column, kind in types.items()
            if column not in self._columns.get(name, ())
        ]
        if name in self._columns:
            for column in lacking:
                self.run(f"alter table {table} add column {column}")
        else:
            keys = [f"primary key ({', '.join(map(sql_name, KEYS[name]))})"] if name in KEYS else []
            self.run(f"create table {table} (\n" + ",\n".join(lacking + keys) + "\n)")
        for column, text in about.items() if self._driver != SQLITE else ():
            if column == TABLE_ITSELF:
                self.run(f"comment on table {table} is {sql_text(text)}")
            elif column in types:
                self.run(f"comment on column {table}.{sql_name(column)} is {sql_text(text)}")
