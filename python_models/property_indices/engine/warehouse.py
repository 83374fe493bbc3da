"""DuckDB's side of `engine.tables`. The dbt Python models turn their refs into Arrow with it."""

import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pyarrow as pa
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from property_indices.definitions.registry import methods
from property_indices.engine.series import D, Plan
from property_indices.engine.tables import ByIndex, Sent
from property_indices.reading.scratch import parquet_scan
from property_indices.spark import running
from property_indices.spark.snapshots import Snapshot


class DuckDBRows:
    """`Rows`, from the relations that the keywords name, on whichever engine has them."""

    def __init__(self, session: DuckDBPyConnection, **tables: DuckDBPyRelation) -> None:
        self._session, self._tables = session, tables

    def query(self, sql: str, **sent: Sent) -> pa.Table:
        with self._named(sql, sent):
            if not (remote := running.current()):
                return to_arrow(self._session.sql(sql))
            named = {name: table.sql_query() for name, table in self._tables.items()}
            with remote.faults("run a pass over the rows"):
                return to_arrow(remote.query(self._session, sql, named))

    def batches(self, sql: str) -> Iterator[pa.Table]:
        assert not running.current(), "rows never come down from a cluster"
        with self._named(sql, {}):
            yield from in_batches(self._session.sql(sql))

    @contextmanager
    def _named(self, sql: str, sent: dict[str, Sent]) -> Iterator[None]:
        with ExitStack() as registered:
            for name, table in (self._tables | sent).items():
                # Naming a view binds it, which costs more than a small query.
                if name not in sql:
                    continue
                if isinstance(table, Path):
                    table = self._session.sql(f"select * from {parquet_scan(table)}")
                elif isinstance(table, Snapshot) and (remote := running.current()):
                    remote.name(name, frame := remote.read_snapshot(table))
                    registered.callback(remote.forget, name)
                    table = frame.limit(0).toArrow()
                elif isinstance(table, Snapshot):
                    table = self._session.sql(f"select * from {table.scan_here()}")
                self._session.register(name, table)
                registered.callback(self._session.unregister, name)
            yield


def to_arrow(relation: DuckDBPyRelation) -> pa.Table:
    return _narrowed(relation).to_arrow_table()


def in_batches(relation: DuckDBPyRelation) -> Iterator[pa.Table]:
    return (pa.table(batch) for batch in _narrowed(relation).to_arrow_reader(100_000))


def in_runs(
    session: DuckDBPyConnection,
    rows: DuckDBPyRelation,
    key: str,
    order: str,
    work: Callable[[Iterable[pa.Table]], pa.Table],
) -> pa.Table:
    """The result of a Python model of rows. `work` gets whole runs of one `key`, each in order."""
    if remote := running.current():
        from property_indices.spark import nodes

        with remote.faults("run Python on its executors"):
            if (frame := remote.frame(session, rows.sql_query())) is not None:
                remote.made = nodes.in_runs(frame, key, order, work)
    return work(in_batches(rows.sort(key, order)))


def by_index(relation: DuckDBPyRelation) -> ByIndex:
    return lambda index_key: to_arrow(relation.filter(f"index_key = {index_key}"))


def zones_by_index(estimates: DuckDBPyRelation, places: DuckDBPyRelation) -> ByIndex:
    """The rows that `engine.local.series.Zones` takes."""
    readings = estimates.filter("period_no is null").select("index_key", "segment", "readings")
    return by_index(readings.join(places.filter("is_zone"), "index_key, segment", "outer"))


def _narrowed(relation: DuckDBPyRelation) -> DuckDBPyRelation:
    """A sum of integers has 128 bits, which Arrow would hold as a decimal."""
    types = zip(relation.columns, map(str, relation.types), strict=True)
    casts = [f'cast("{name}" as bigint) as "{name}"' for name, kind in types if kind == "HUGEINT"]
    return relation.project(f"* replace ({', '.join(casts)})") if casts else relation


def read_plans(
    model: type[D],
    variants: DuckDBPyRelation,
    suspensions: DuckDBPyRelation,
    bases: DuckDBPyRelation | None = None,
) -> list[Plan[D]]:
    """The variants of one method, from `loaded.variants`, with their suspensions.

    A model that chooses a base gives `loaded.kept_bases` too.
    """
    kept: dict[int, dict[str, int]] = {}
    for key, segment_key, period in bases.fetchall() if bases is not None else ():
        kept.setdefault(key, {})[segment_key] = period
    suspended = suspensions.select(
        "index_id", "segment_key", "first_period_no", "last_period_no"
    ).fetchall()
    plans = []
    for key, definition in read_definitions(model, variants).items():
        own = tuple(row[1:] for row in suspended if row[0] == definition.id)
        plans.append(Plan(key, definition, own, kept.get(key, {})))
    return plans


def read_definitions(model: type[D], variants: DuckDBPyRelation) -> dict[int, D]:
    """The variants of one class, by `index_key`."""
    listed = sorted(variants.select("index_key", "method", "definition").fetchall())
    read = {key: methods()[method].model_validate(json.loads(text)) for key, method, text in listed}
    return {key: definition for key, definition in read.items() if isinstance(definition, model)}
