"""DuckDB's side of `engine.tables`. The dbt Python models turn their refs into Arrow with it."""

import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pyarrow as pa
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from property_indices.definitions.registry import methods
from property_indices.engine.series import D, Plan
from property_indices.engine.tables import ByIndex
from property_indices.reading.scratch import parquet_scan


class DuckDBRows:
    """`Rows`, from the relations that the keywords name."""

    def __init__(self, session: DuckDBPyConnection, **tables: DuckDBPyRelation) -> None:
        self._session, self._tables = session, tables

    def query(self, sql: str, **sent: pa.Table | Path) -> pa.Table:
        with self._named(sql, sent):
            return to_arrow(self._session.sql(sql))

    def batches(self, sql: str) -> Iterator[pa.Table]:
        with self._named(sql, {}):
            yield from in_batches(self._session.sql(sql))

    @contextmanager
    def _named(self, sql: str, sent: dict[str, pa.Table | Path]) -> Iterator[None]:
        with ExitStack() as registered:
            for name, table in (self._tables | sent).items():
                # Naming a view binds it, which costs more than a small query.
                if name not in sql:
                    continue
                if isinstance(table, Path):
                    table = self._session.sql(f"select * from {parquet_scan(table)}")
                self._session.register(name, table)
                registered.callback(self._session.unregister, name)
            yield


def to_arrow(relation: DuckDBPyRelation) -> pa.Table:
    return _narrowed(relation).to_arrow_table()


def in_batches(relation: DuckDBPyRelation) -> Iterator[pa.Table]:
    return (pa.table(batch) for batch in _narrowed(relation).to_arrow_reader(100_000))


def by_index(relation: DuckDBPyRelation) -> ByIndex:
    return lambda index_key: to_arrow(relation.filter(f"index_key = {index_key}"))


def _narrowed(relation: DuckDBPyRelation) -> DuckDBPyRelation:
    """A sum of integers has 128 bits, which Arrow would hold as a decimal."""
    types = zip(relation.columns, map(str, relation.types), strict=True)
    casts = [f'cast("{name}" as bigint) as "{name}"' for name, kind in types if kind == "HUGEINT"]
    return relation.project(f"* replace ({', '.join(casts)})") if casts else relation


def read_plans(
    model: type[D], variants: DuckDBPyRelation, suspensions: DuckDBPyRelation
) -> list[Plan[D]]:
    """The variants of one method, from `stg_definitions__variants`, with their suspensions."""
    suspended = suspensions.select(
        "index_id", "segment_key", "first_period_no", "last_period_no"
    ).fetchall()
    listed = variants.select("index_key", "method", "definition").fetchall()
    plans = []
    for key, method, text in sorted(listed):
        definition = methods()[method].model_validate(json.loads(text))
        if isinstance(definition, model):
            own = tuple(row[1:] for row in suspended if row[0] == definition.id)
            plans.append(Plan(key, definition, own))
    return plans
