"""All that an estimator sees of the warehouse: Arrow tables of sums, and one way to the rows."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, Protocol, TypeAlias

import pyarrow as pa

from property_indices.spark.snapshots import Snapshot

# A small table, a Parquet file, or what a release keeps on a cluster.
Sent: TypeAlias = pa.Table | Path | Snapshot
# A table of sums, fetched for one `index_key` at a time so that memory holds only one index.
ByIndex = Callable[[int], pa.Table]


class Rows(Protocol):
    """Named tables that grow with the records, and so stay where they are."""

    def query(self, sql: str, **sent: Sent) -> pa.Table:
        """Run SQL with a small result. It may also name those `sent`."""

    def batches(self, sql: str) -> Iterator[pa.Table]:
        """Run SQL with a large result, a bounded part at a time. Finish before the next query."""


def tuples(table: pa.Table, *columns: str, order: tuple[str, ...] = ()) -> Iterator[Any]:
    """Each row's values of some columns. Only a batch at a time becomes Python objects."""
    if order:
        table = table.sort_by([(name, "ascending") for name in order])
    for batch in table.select(columns).to_batches(10_000):
        yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)
