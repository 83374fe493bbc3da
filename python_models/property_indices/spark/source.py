"""The var `records_table`: a table or Parquet path, with a line number for each row."""

import re
from typing import Any

from property_indices.common.errors import InputError
from property_indices.spark import snapshots
from property_indices.spark.cluster import Cluster

# A release's snapshot has it already.
LINE = "propindex_line"


def open_source(cluster: Cluster, name: str, *, is_released: bool) -> Any:
    if re.search(r"://[^/]*:[^/]*@", name):
        raise InputError("The var records_table holds a password. Give it to the cluster instead.")
    with cluster.faults(f"read {name}, which the var records_table names"):
        path = name
        if "/" not in name:
            # A table has no order of its own, and may change while the build runs.
            path = f"{cluster.folder('work')}/source"
            cluster.session.read.table(name).write.parquet(path)
        rows = cluster.session.read.option("mergeSchema", "true").parquet(path)
        if LINE not in rows.columns:
            rows = _numbered(rows)
    if is_released:
        rows = cluster.session.read.parquet(snapshots.take(cluster, "input", rows).path)
    return rows


def _numbered(rows: Any) -> Any:
    """From 1, through the files in the order of their names."""
    placed = rows.selectExpr("*", "_metadata.file_path as _file", "_metadata.row_index as _row")
    starts, total = [], 1
    for file, count in sorted(placed.groupBy("_file").count().collect()):
        starts.append((file, total))
        total += count
    firsts = rows.sparkSession.createDataFrame(starts, "_file string, _first long")
    numbered = placed.join(firsts.hint("broadcast"), "_file").selectExpr(
        "*", f"_first + _row as {LINE}"
    )
    return numbered.drop("_file", "_row", "_first")
