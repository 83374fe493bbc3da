import fcntl
import os
import pickle
import subprocess
from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml

import warm
from builds import build, shared, textbook, write_config
from office import build_office

# A test is slow if it needs the browser, a history of releases or a build of a real data set.
SLOW_FIXTURES = {"visit", "story", "markets_build", "dubai_build", "seattle_build"}


def pytest_itemcollected(item):
    if SLOW_FIXTURES.intersection(item.fixturenames):
        item.add_marker("slow")


def _once(name, tmp_path_factory, make):
    """Make a build once for the whole run, however many processes run the tests."""
    base = tmp_path_factory.getbasetemp()
    base = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    with (base / f"{name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        result = base / f"{name}.pickle"
        if not result.exists():
            result.write_bytes(pickle.dumps(make(base / name)))
        return pickle.loads(result.read_bytes())


@pytest.fixture(scope="session")
def sample_build(tmp_path_factory):
    """The default build: the sample, with the dbt unit tests. Don't change its files."""
    return _once("sample", tmp_path_factory, build)


@pytest.fixture(scope="session")
def dubai_build(tmp_path_factory):
    """The real Land Department files, with the definitions that come with them."""
    data_dir = shared("dubai/input")
    return _once("dubai", tmp_path_factory, lambda work: build(work, data_dir=data_dir))


@pytest.fixture(scope="session")
def seattle_build(tmp_path_factory):
    """The real Seattle sales, with every index that a file in `tests/python/seattle/` defines."""
    data_dir = shared("seattle")

    def make(work):
        return build(work, data_dir=data_dir, config=write_config(work, **_seattle_document()))

    return _once("seattle", tmp_path_factory, make)


@pytest.fixture(scope="session")
def office_build(tmp_path_factory):
    """A released aggregate with thin cells, a benchmark and awkward names."""
    return _once("office", tmp_path_factory, build_office)


@pytest.fixture
def warm_replays(monkeypatch):
    """`verify` starts its dbt from the warm server. The tutorial's test starts a new Python."""

    def run(command, cwd, env, stderr, **_):
        return warm.run(command[1:], cwd, env, stderr)

    stand_in = SimpleNamespace(**vars(subprocess) | {"run": run})
    monkeypatch.setattr("property_indices.releases.replay.subprocess", stand_in)


def _seattle_document():
    files = sorted(Path(__file__).with_name("seattle").glob("*.yml"))
    source = {
        "files": "seattle_sales.csv.gz",
        "columns": {
            "date": "sale_date",
            "price": "sale_price",
            "area_sqft": "tot_sf",
            "category": "use_type",
            "property_id": "pinx",
            "record_id": "sale_id",
        },
        "constants": {"market": "seattle"},
    }
    indices = [index for file in files for index in yaml.safe_load(file.read_text())["indices"]]
    return {"sources": [source], "indices": textbook(indices)}
