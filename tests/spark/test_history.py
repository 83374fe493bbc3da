"""Three releases of one register: on DuckDB, on Spark from `records_table`, and on DuckDB again."""

import json
import os
import shutil
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from types import SimpleNamespace

import pyarrow.parquet as pq
import pytest
from compare import audit_of, differences
from register import write_register

from cli.commands import ENVIRONMENT, propindex
from property_indices.common.errors import InputError
from property_indices.spark.snapshots import Snapshot

FIRST, SECOND, THIRD = "2022-10-15", "2023-02-15", "2023-09-15"
only_in_all = pytest.mark.skipif(
    "PROPINDEX_TEST_ALL" not in os.environ, reason="`make test-spark ALL=1` runs these"
)


def release(work, data, output, day, *options):
    arguments = ["build", data, "--output", output, "--as-of", day, "--publish", *options]
    return propindex(work, *arguments, env=ENVIRONMENT | {"BI_DB": f"{work / output}.sqlite"})


@pytest.fixture(scope="module")
def story(address, kill_executor, tmp_path_factory):
    work = tmp_path_factory.mktemp("story")
    count = write_register(work)
    release(work, "here", "duck", FIRST)
    shutil.copytree(work / "duck", work / "spark")
    release(work, "here", "duck", SECOND)
    abandoned = work / "dir" / "work" / "20200101T000000-0123456789ab" / "started"
    abandoned.mkdir(parents=True)
    (abandoned / "part").write_text("left by a build that was killed")
    options = ["--spark", address, "--spark-dir", work / "dir", "--records-table", work / "lake"]
    options.append("--export-records")
    with ThreadPoolExecutor(1) as pool:
        building = pool.submit(release, work, "there", "spark", SECOND, *map(str, options))
        while not building.done() and len(list(work.glob("dir/work/*/*"))) < 8:
            time.sleep(0.2)
        was_killed = not building.done() and kill_executor()
        building.result()
    manifest = json.loads((work / "spark" / "releases" / SECOND / "manifest.json").read_bytes())
    kept = {name: Snapshot(**one) for name, one in manifest["snapshots"].items()}
    return SimpleNamespace(work=work, count=count, kept=kept, was_killed=was_killed)


def test_every_table_and_reason_is_duckdbs_though_an_executor_was_killed(story):
    work = story.work

    assert differences(work / "duck", work / "spark", (str(work / "lake"), "sales.parquet")) == {}
    assert story.was_killed or "PROPINDEX_TEST_SPARK" in os.environ
    revisions = pq.read_table(work / "spark" / "current" / "index_revisions.parquet")
    assert max(revisions["records_added"].to_pylist()) > 0
    reasons = pq.read_table(f"{audit_of(work / 'spark')}/observation_audit")["reason"].to_pylist()
    assert {"duplicate", "withdrawn", "unreadable", "outlier", "superseded"} <= set(reasons)


def test_the_tables_land_in_a_database_and_the_deals_stay_on_the_cluster(story):
    def landed(output):
        with closing(sqlite3.connect(story.work / f"{output}.sqlite")) as db:
            tables = db.execute("select table_name from landed_tables order by 1").fetchall()
            return {one: db.execute(f"select count(*) from {one}").fetchone() for (one,) in tables}

    assert landed("spark") == landed("duck")
    assert landed("spark")["valuation_accuracy"] > (0,)
    assert landed("spark")["revaluation_scenarios"] > (0,)


def test_the_release_names_its_rows_and_holds_none(story):
    assert story.kept["input"].rows == story.kept["records"].rows == story.count
    assert not (story.work / "spark" / "releases" / SECOND / "records.parquet").exists()


def test_no_working_copy_is_left_and_no_file_has_the_token(story, address):
    assert [one.name for one in story.work.glob("dir/work/*/*") if "_SUCCESS" not in one.name] == []
    assert not list(story.work.glob("dir/audit/*/int_observations*/*.parquet"))
    if token := address.partition("token=")[2].encode():
        files = [path for path in (story.work / "spark").rglob("*") if path.is_file()]
        assert [path for path in files if token in path.read_bytes()] == []


@pytest.mark.parametrize(
    ("asked", "told"),
    [
        (["middle", "2021-Q2"], "Left out"),
        pytest.param(["fisher", "--record", "D7"], "1999", marks=only_in_all),
    ],
)
def test_explain_runs_the_audit_and_a_review_on_the_cluster(story, address, asked, told):
    environment = os.environ | {"PROPINDEX_SPARK_OPTIONS": address.partition(";")[2]}
    here, there = (
        propindex(story.work, "explain", *asked, "--output", one, env=environment).stdout
        for one in ("duck", "spark")
    )

    assert told in here
    assert there.replace(str(story.work / "lake"), "sales.parquet").split() == here.split()


def test_a_snapshots_hash_ignores_order_but_not_a_change(story, remote, tmp_path):
    kept = story.kept["input"]
    rows = pq.read_table(kept.path).sort_by("price")
    copy = kept.model_copy(update={"path": str(tmp_path / "copy.parquet")})
    pq.write_table(rows, copy.path)
    remote.read_snapshot(copy)
    remote.checked.clear()
    pq.write_table(rows.take([0, *range(len(rows) - 1)]), copy.path)

    with pytest.raises(InputError, match="has changed since it was released"):
        remote.read_snapshot(copy)


def test_verify_asks_for_the_cluster(story):
    done = propindex(story.work, "verify", f"spark/releases/{SECOND}", code=1)

    assert "Name the cluster with --spark" in done.stderr


@only_in_all
def test_verify_replays_the_snapshot(story, address):
    (story.work / "lake").rename(story.work / "moved")

    done = propindex(story.work, "verify", f"spark/releases/{SECOND}", "--spark", address)

    assert "verifies" in done.stdout


@only_in_all
def test_the_history_goes_on_under_duckdb_with_or_without_the_snapshots(story):
    def revisions(output):
        release(story.work, "here", output, THIRD)
        table = pq.read_table(story.work / output / "current" / "index_revisions.parquet")
        return table.select(["index_id", "segment", "period", "records_added"]).to_pylist()

    shutil.copytree(story.work / "spark", story.work / "apart")
    expected = revisions("duck")
    assert expected
    assert revisions("spark") == expected
    (story.work / "dir").rename(story.work / "unreachable")
    assert revisions("apart") == [row | {"records_added": None} for row in expected]
