"""The sample's families and the Seattle references, from local files. Each takes minutes."""

import os
from pathlib import Path

import pytest
import yaml
from compare import differences

from builds import ROOT, shared, write_config
from cli.commands import propindex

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
