"""Read a relation row by row, without holding it all in Python."""

from collections.abc import Iterator
from typing import Any

import duckdb

_BATCH = 20_000


def stream_rows(relation: duckdb.DuckDBPyRelation) -> Iterator[tuple[Any, ...]]:
    """The relation's rows in order. Run no other query on its connection until they end."""
    for batch in relation.to_arrow_reader(_BATCH):
        yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)
