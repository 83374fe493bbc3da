"""What a build on Spark leaves in the warehouse, from which `propindex explain` finds its rows."""

from collections.abc import Callable

from duckdb import DuckDBPyConnection
from pydantic import BaseModel
from sqlglot import exp

from property_indices.common.text import sql_name, sql_text
from property_indices.spark.crossing import columns_of
from property_indices.spark.remote import Kept, Remote
from property_indices.spark.source import Source, by_position

# While this variable is set, a withheld relation is an empty twin again.
_AS_TWINS = "property_indices_twins"


class _Audit(BaseModel):
    kept: dict[str, Kept]
    source: Source | None
    record_count: int


def leave(remote: Remote, db: DuckDBPyConnection, schema: str, marts: set[str]) -> None:
    audit = _Audit(kept=remote.kept, source=remote.source, record_count=remote.record_count)
    note = f"create or replace table {schema}.cluster_tables as select ? as audit"
    db.execute(note, [audit.model_dump_json()])
    for relation in remote.kept.keys() - marts:
        withhold(db, relation, f"The rows of {relation} are on Spark")


def resume(remote: Remote, db: DuckDBPyConnection, schema: str) -> None:
    [(written,)] = db.execute(f"select audit from {schema}.cluster_tables").fetchall()
    audit = _Audit.model_validate_json(written)
    db.execute(f"set variable {_AS_TWINS} = true")
    remote.fit_to(audit.record_count, 1)
    for relation, kept in audit.kept.items():
        remote.keep(relation, kept)
    if audit.source:
        audit.source.require_unchanged(remote.session)
        remote.name(f"{schema}.records_table", by_position(audit.source.rows(remote.session)))


def withhold(db: DuckDBPyConnection, relation: str, reason: str) -> None:
    """Left as it is, a twin would pass for a table with no rows."""
    error = f"error({sql_text(reason)})"
    rows = f"range(1) where case when getvariable('{_AS_TWINS}') then false else {error} end"
    replace_twin(db, relation, lambda _: error, rows)


def replace_twin(
    db: DuckDBPyConnection, relation: str, value: Callable[[str], str], source: str
) -> None:
    listed = ", ".join(
        f"cast({value(column)} as {kind}) as {sql_name(column)}"
        for column, kind in columns_of(db.sql(f"from {relation}"))
    )
    table = exp.to_table(relation, dialect="duckdb")
    tables = "from duckdb_tables() where schema_name = ? and table_name = ?"
    if db.execute(tables, [table.db, table.name]).fetchall():
        db.execute(f"drop table {relation}")
    db.execute(f"create or replace view {relation} as select {listed} from {source}")
