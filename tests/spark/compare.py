"""Hold a build on Spark against the same build on DuckDB."""

import math

import duckdb
import pyarrow.parquet as pq

ROW_MARTS = ("records", "observation_audit", "pair_audit", "index_records")


def is_close(left, right):
    if isinstance(left, float) and isinstance(right, float):
        return math.isclose(left, right, rel_tol=1e-9, abs_tol=1e-11) or repr(left) == repr(right)
    return left == right


def _renamed(value, names):
    return value.replace(*names) if isinstance(value, str) else value


def _sorted(path, names):
    """A warning's key follows from its file's name, which differs."""
    rows = [
        [(name, _renamed(one, names)) for name, one in row.items() if name != "warning_key"]
        for row in pq.read_table(path).to_pylist()
    ]
    return sorted(rows, key=lambda row: repr([one for _, one in row if not isinstance(one, float)]))


def differences(here, there, names=("", "")):
    """The first difference in each table of `current/`, and in each mart of rows.

    `names` has the name of the table of records on Spark, and that of the same records' file.
    """
    found, audit = {}, audit_of(there)
    paths = sorted((here / "current").glob("*.parquet"))
    assert len(paths) > 20
    for path in (path for path in paths if not (names[0] and path.stem == "input_files")):
        ours, theirs = _sorted(path, names), _sorted(there / "current" / path.name, names)
        if len(ours) != len(theirs):
            found[path.stem] = f"{len(ours)} rows, and {len(theirs)}"
        for row, other in zip(ours, theirs, strict=False):
            for (name, left), (_, right) in zip(row, other, strict=True):
                if not is_close(left, right):
                    found.setdefault(path.stem, (name, left, right, row[:4]))
    with duckdb.connect(here / "indices.duckdb", read_only=True) as db:
        for name in ROW_MARTS:
            texts = f"replace(cast(columns(*) as varchar), '{names[0]}', '{names[1]}')"
            sides = [f"select {texts} from {one}" for one in (name, f"'{audit}/{name}/*.parquet'")]
            for first, second in (sides, sides[::-1]):
                if rows := db.sql(f"{first} except all {second} limit 1").fetchall():
                    found.setdefault(name, []).append(rows)
    return found


def audit_of(output):
    with duckdb.connect(output / "indices.duckdb", read_only=True) as db:
        return db.sql("select audit from main_input.on_cluster").fetchall()[0][0]
