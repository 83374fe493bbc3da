"""The sample's families, the Seattle references and a host project. Each takes minutes."""

import json
import os
import sqlite3
from contextlib import closing
from functools import partial
from pathlib import Path

import duckdb
import pyarrow.parquet as pq
import pytest
import yaml
from compare import differences

from builds import ROOT, shared, write_config
from cli.commands import ENVIRONMENT, propindex
from cli.host import PLANTED, copy_host, dbt, home_prices

pytestmark = pytest.mark.skipif(
    "PROPINDEX_TEST_ALL" not in os.environ, reason="`make test-spark ALL=1` runs these"
)


def both(work, address, *arguments):
    common = ["build", *map(str, arguments), "--as-of", "2026-12-01", "--output"]
    propindex(work, *common, "duck")
    there = ["--spark", address, "--spark-dir", str(work / "dir"), "--export-records"]
    propindex(work, *common, "spark", *there)
    return differences(work / "duck", work / "spark")


def test_the_sample(tmp_path, address):
    assert both(tmp_path, address, ROOT / "sample") == {}


def test_seattle(tmp_path, address):
    columns = {"date": "sale_date", "price": "sale_price", "area_sqft": "tot_sf"}
    columns |= {"category": "use_type", "property_id": "pinx", "record_id": "sale_id"}
    files = sorted(Path(ROOT, "tests", "python", "seattle").glob("*.yml"))
    indices = [index for file in files for index in yaml.safe_load(file.read_text())["indices"]]
    config = write_config(
        tmp_path,
        sources=[{"files": "seattle_sales.csv.gz", "columns": columns}],
        indices=[index for index in indices if index["method"] != "boosted"],
    )

    assert both(tmp_path, address, shared("seattle"), "--config", config) == {}


def test_a_database_under_strict_and_an_audit_that_is_never_written(tmp_path, address):
    rows = [(f"S{n}", f"{2020 + n % 2}-0{1 + n % 9}-15", 1e5 + 1e3 * n, 80.0) for n in range(300)]
    with closing(sqlite3.connect(tmp_path / "sales.sqlite")) as db, db:
        db.execute("create table sales (record_id text, date text, price real, area_sqm real)")
        db.executemany("insert into sales values (?, ?, ?, ?)", [*rows, rows[0]])
    write_config(
        tmp_path / "input",
        sources=[{"connection": "SALES_DB", "driver": "sqlite", "table": "sales"}],
        derive={"size": "area_sqm * 2"},
        indices=[{"id": "homes", "method": "median"}],
    )
    environment = ENVIRONMENT | {"SALES_DB": str(tmp_path / "sales.sqlite")}
    environment |= {"PROPINDEX_SPARK_OPTIONS": address.partition(";")[2]}
    run = partial(propindex, tmp_path, env=environment)
    there = ["--output", "spark", "--spark", address, "--spark-dir", str(tmp_path / "dir")]

    assert "the build is strict" in run("build", "input", *there, "--strict", code=1).stderr
    assert not (tmp_path / "spark" / "current").exists()
    run("build", "input", *there)
    run("build", "input", "--output", "duck")

    for asked in (["2021-Q1"], ["--record", "S0"]):
        told = [run("explain", "homes", *asked, "--output", one) for one in ("spark", "duck")]
        assert told[0].stdout == told[1].stdout
    files = tmp_path.glob("dir/*/*/*/*.parquet")
    kept = {one.parent.name for one in files if pq.read_metadata(one).num_rows > 1}
    assert kept == {"sent_records"}
    with duckdb.connect(tmp_path / "spark" / "indices.duckdb", read_only=True) as db:
        for query in ("count(*) from records", "* from observation_audit where line = 2"):
            with pytest.raises(duckdb.Error, match="are on Spark"):
                db.sql(f"select {query}").fetchall()


def test_a_host_project_with_four_threads(tmp_path, address, monkeypatch):
    host = copy_host(tmp_path)
    place, _, options = address.partition(";")
    monkeypatch.setenv("PROPINDEX_SPARK_OPTIONS", options)
    given = {"spark": place, "spark_dir": str(tmp_path / "dir"), "export_records": True}

    dbt(host, "build", "--target", "publishing", "--vars", json.dumps(given))

    assert home_prices(host) == PLANTED
    [audit] = (tmp_path / "dir" / "audit").iterdir()
    assert pq.read_table(audit / "records").num_rows == 480
