"""The cache of compiled SQL changes no figure."""

import os
import re
import shutil
from pathlib import Path

from builds import ROOT, build, write_config, write_csv


def test_no_macro_but_those_that_the_cache_knows_depends_on_the_invocation():
    calls = r"\bvar\(|env_var\(|invocation_|run_started_at|flags\.|modules\."
    found = {
        path.name
        for folder in ("macros", "models", "tests/gates")
        for path in (ROOT / folder).rglob("*.sql")
        if re.search(calls, path.read_text("utf-8"))
    }

    known = {"finish_build", "input", "methods", "run_time", "stg_host__records"}
    assert found == {f"{name}.sql" for name in known}


def shapes(built):
    """An idle model has the columns, and the lack of rows, that its own SQL gives."""
    return built.rows(
        "select schema_name, table_name, estimated_size, list((column_name, data_type) "
        "order by column_index) from duckdb_tables() "
        "inner join duckdb_columns() using (schema_name, table_name) group by all order by all"
    )


def test_saved_sql_and_a_damaged_cache_give_the_same_tables(tmp_path, monkeypatch):
    rows = [
        {
            "date": f"2020-{month:02}-01",
            "price": 100 * area + month,
            "area_sqm": area,
            "age": area % 7,
        }
        for month in range(1, 13)
        for area in (40, 55, 72)
    ]
    write_csv(tmp_path / "input" / "sales.csv", rows)
    index = {"id": "homes", "method": "hedonic", "numeric": ["area_sqm", "age"]}
    write_config(tmp_path / "input", indices=[index | {"min_observations": 5}])
    build(tmp_path, output_dir="first")
    saved = build(tmp_path, output_dir="saved")
    cache = shutil.copytree(Path(os.environ["XDG_CACHE_HOME"]), tmp_path / "cache")
    entries = [path for path in cache.glob("*/sql-*/*") if path.is_file()]
    assert sum(b'"idle"' in path.read_bytes() for path in entries) > 50
    for path in entries:
        path.write_bytes(path.read_bytes()[:50])
    monkeypatch.setenv("XDG_CACHE_HOME", str(cache))

    compiled = build(tmp_path, output_dir="compiled")

    assert len(entries) > 200
    assert shapes(saved) == shapes(compiled)
    tables = sorted((saved.output_dir / "current").glob("*.csv"))
    assert len(tables) > 20
    for path in tables:
        assert path.read_bytes() == (compiled.output_dir / "current" / path.name).read_bytes()
