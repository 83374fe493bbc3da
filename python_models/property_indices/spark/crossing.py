"""The forms in which values cross between DuckDB and Spark, which has no unsigned integers."""

from collections.abc import Sequence

import pyarrow as pa
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from property_indices.common.text import sql_name

# Each column's name and its type in DuckDB.
Columns = Sequence[tuple[str, str]]

_UP = {
    "UBIGINT": f"cast(cast({{0}} as hugeint) - if({{0}} >= {2**63}, {2**64}, 0) as bigint)",
    "UHUGEINT": "lower(lpad(hex({0}), 32, '0'))",
    "HUGEINT": "cast({0} as bigint)",
    **dict.fromkeys(("UTINYINT", "USMALLINT", "UINTEGER"), "cast({0} as bigint)"),
}


def columns_of(relation: DuckDBPyRelation) -> Columns:
    return list(zip(relation.columns, map(str, relation.types), strict=True))


def going_up(relation: DuckDBPyRelation) -> DuckDBPyRelation:
    """A 64-bit key keeps its bits, and one of 128 bits becomes hexadecimal text."""
    return relation.project(
        ", ".join(
            f"{_UP.get(kind, '{0}').format(sql_name(name))} as {sql_name(name)}"
            for name, kind in columns_of(relation)
        )
    )


def come_down(db: DuckDBPyConnection, table: pa.Table, columns: Columns) -> DuckDBPyRelation:
    """Spark's result, under the names and types that DuckDB gives the same query."""
    selected = []
    for at, (name, kind) in enumerate(columns):
        value = f"c{at}"
        if kind == "UBIGINT":
            value = f"cast({value} as hugeint) + if({value} < 0, {2**64}, 0)"
        selected.append(f"cast({value} as {kind}) as {sql_name(name)}")
    numbered = table.rename_columns([f"c{at}" for at in range(len(columns))])
    return db.from_arrow(numbered).project(", ".join(selected))
