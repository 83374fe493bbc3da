"""What becomes of each kind of dbt node, once DuckDB has made its empty twin."""

import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa
from duckdb import DuckDBPyConnection

from property_indices.common.text import sql_name
from property_indices.reading.scratch import parquet_scan
from property_indices.spark import address as addresses
from property_indices.spark.audit import replace_twin, withhold
from property_indices.spark.crossing import columns_of, come_down
from property_indices.spark.remote import Remote


def keep(
    remote: Remote, db: DuckDBPyConnection, relation: str, sql: str | None, *, is_view: bool
) -> None:
    """A model of rows. Without `sql` it is in Python, and has left its result in `made`."""
    if sql and is_view:
        remote.keep_view(db, relation, sql)
    elif (frame := remote.frame(db, sql) if sql else remote.made) is not None:
        remote.keep_table(db, relation, frame, sql)
    remote.made = None


def publish(remote: Remote, db: DuckDBPyConnection, name: str, relation: str) -> None:
    """A mart of rows is written only on request. DuckDB reads those files, if they are here."""
    path = f"{remote.folder('audit')}/{name}"
    if remote.exports_records:
        remote.frame_of(db, relation).write.parquet(path)
    if relation not in remote.kept:
        return
    if not remote.exports_records:
        advice = "Ask `propindex explain`, or build with the var export_records"
        withhold(db, relation, f"The rows of {name} are on Spark. {advice}")
    elif addresses.is_here(remote.address, path):
        replace_twin(db, relation, sql_name, parquet_scan(Path(path), is_folder=True))
    else:
        withhold(db, relation, f"The rows of {name} are on Spark, as Parquet in {path}")


def fill(remote: Remote, db: DuckDBPyConnection, relation: str, sql: str) -> None:
    """A model that leaves the rows."""
    if (frame := remote.frame(db, sql)) is not None:
        db.register("from_spark", come_down(db, frame.toArrow(), columns_of(db.sql(sql))))
        db.execute(f"delete from {relation}")
        db.execute(f"insert into {relation} by name select * from from_spark")


def findings(remote: Remote, db: DuckDBPyConnection, table: str, sql: str) -> str:
    """A query for DuckDB of what a gate finds, which is put in `table`."""
    db.execute(f"create or replace table {table} as {sql}")
    fill(remote, db, table, sql)
    return f"select * from {table}"


def in_runs(rows: Any, key: str, order: str, work: Callable[[Iterable[pa.Table]], pa.Table]) -> Any:
    """Run Python on the executors. Its code travels with it, so they need only pyarrow."""
    from pyspark import cloudpickle
    from pyspark.sql.pandas.types import from_arrow_schema

    schema = from_arrow_schema(work([]).schema)
    for module in (work.__module__, "property_indices.engine.tables", __name__):
        cloudpickle.register_pickle_by_value(sys.modules[module])

    def on_executor(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        yield from work(pa.Table.from_batches([batch]) for batch in batches).to_batches()

    return rows.repartition(key).sortWithinPartitions(key, order).mapInArrow(on_executor, schema)
