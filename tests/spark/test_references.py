"""The sample's families, the Seattle references and a host project. Each takes minutes."""

import json
import os
from pathlib import Path

import pyarrow.parquet as pq
import pytest
import yaml
from compare import differences

from builds import ROOT, shared, write_config
from cli.commands import propindex
from cli.host import PLANTED, copy_host, dbt, home_prices

pytestmark = pytest.mark.skipif(
    "PROPINDEX_TEST_ALL" not in os.environ, reason="`make test-spark ALL=1` runs these"
)


def both(work, address, *arguments):
    common = ["build", *map(str, arguments), "--as-of", "2026-12-01", "--output"]
    propindex(work, *common, "duck")
    propindex(work, *common, "spark", "--spark", address, "--spark-dir", str(work / "dir"))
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


def test_a_host_project_with_four_threads(tmp_path, address, monkeypatch):
    host = copy_host(tmp_path)
    place, _, options = address.partition(";")
    monkeypatch.setenv("PROPINDEX_SPARK_OPTIONS", options)
    given = {"spark": place, "spark_dir": str(tmp_path / "dir")}

    dbt(host, "build", "--target", "publishing", "--vars", json.dumps(given))

    assert home_prices(host) == PLANTED
    [audit] = (tmp_path / "dir" / "audit").iterdir()
    assert pq.read_table(audit / "records").num_rows == 480
