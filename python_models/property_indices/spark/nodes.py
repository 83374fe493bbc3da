"""What becomes of each kind of dbt node, once DuckDB has made its empty twin."""

import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa
from duckdb import DuckDBPyConnection

from property_indices.common.text import sql_name, sql_text
from property_indices.reading.scratch import parquet_scan
from property_indices.spark import address as addresses
from property_indices.spark.crossing import columns_of, come_down
from property_indices.spark.remote import Remote

_MOST_MESSAGES = 1000
# Many models read these. With few records, each costs more to plan again than to store.
_COMMON_VIEWS = (
    *("int_records_checked", "int_records_screened"),
    *("int_observations", "int_observations_audited"),
)


def keep(
    remote: Remote,
    db: DuckDBPyConnection,
    name: str,
    relation: str,
    sql: str | None,
    *,
    is_view: bool,
) -> None:
    """A model of rows. Without `sql` it is in Python, and has left its result in `made`."""
    frame = remote.made.pop(name if sql else "python", None)
    if frame is None:
        assert sql, f"{name} must make its rows with `in_runs`"
        frame = remote.frame(db, sql)
    is_lazy = is_view and not (remote.has_few_records and name in _COMMON_VIEWS)
    if frame is None:
        frame, is_lazy = remote.sent(db.sql(str(sql))), True
    remote.name(relation, frame if is_lazy else remote.stored(frame))
    remote.twins[relation] = "view" if is_view else "table"


def keep_source(remote: Remote, db: DuckDBPyConnection, name: str, relation: str) -> None:
    """A loaded table of rows. The loader has left them in `made`, or else in DuckDB."""
    keep(remote, db, name, relation, f"select * from {relation}", is_view=True)
    del remote.twins[relation]


def publish(remote: Remote, db: DuckDBPyConnection, name: str, relation: str) -> None:
    """A mart of rows outlasts the build. In DuckDB it reads those files, or says where they are."""
    path = f"{remote.folder('audit')}/{name}"
    absence = None
    if not addresses.is_here(remote.address, path):
        absence = f"The rows of {name} are on the cluster, as Parquet in {path}"
    if name == "index_records" and not remote.exports_records:
        absence = f"On Spark, {name} is made only with the var export_records"
    else:
        remote.name(relation, remote.stored(remote.frame_of(relation), path))
    value: Callable[[str], str] = sql_name
    if absence:
        source, value = f"(select 1) where error({sql_text(absence)}) is null", lambda _: "null"
    else:
        source = parquet_scan(Path(path), is_folder=True)
    listed = ", ".join(
        f"cast({value(column)} as {kind}) as {sql_name(column)}"
        for column, kind in columns_of(db.sql(f"from {relation}"))
    )
    db.execute(f"drop {remote.twins.pop(relation)} {relation}")
    db.execute(f"create view {relation} as select {listed} from {source}")


def fill(remote: Remote, db: DuckDBPyConnection, relation: str, sql: str) -> None:
    """A model that leaves the rows."""
    db.register("from_spark", remote.query(db, sql))
    db.execute(f"delete from {relation}")
    db.execute(f"insert into {relation} by name select * from from_spark")


def findings(remote: Remote, db: DuckDBPyConnection, sql: str) -> str:
    """A query with as many rows as a gate has, and the same first messages."""
    frame = remote.frame(db, sql)
    if frame is None:
        return sql
    columns = [(name, "VARCHAR") for name in frame.columns]
    found = come_down(db, frame.orderBy("message").limit(_MOST_MESSAGES).toArrow(), columns)
    rows = [
        ", ".join("null" if text is None else sql_text(text) for text in row)
        for row in found.fetchall()
    ]
    blank = ", ".join(f"cast(null as varchar) as {name}" for name in frame.columns)
    if not rows:
        return f"select {blank} where false"
    more = frame.count() - len(rows) if len(rows) == _MOST_MESSAGES else 0
    return (
        f"select {blank} where false union all values ({'), ('.join(rows)}) "
        f"union all select {rows[-1]} from range({more})"
    )


def in_runs(rows: Any, key: str, order: str, work: Callable[[Iterable[pa.Table]], pa.Table]) -> Any:
    """Run Python on the executors. Its code travels with it, so they need only pyarrow."""
    from pyspark import cloudpickle
    from pyspark.sql.pandas.types import from_arrow_schema

    schema = from_arrow_schema(work([]).schema)
    if rows.isEmpty():
        return rows.sparkSession.createDataFrame([], schema)
    for module in (work.__module__, "property_indices.engine.tables", __name__):
        cloudpickle.register_pickle_by_value(sys.modules[module])

    def on_executor(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        yield from work(pa.Table.from_batches([batch]) for batch in batches).to_batches()

    return rows.repartition(key).sortWithinPartitions(key, order).mapInArrow(on_executor, schema)


def drop_twins(remote: Remote, db: DuckDBPyConnection) -> None:
    """Left behind, they would pass for tables with no rows."""
    for relation, kind in remote.twins.items():
        db.execute(f"drop {kind} if exists {relation}")
