"""Which invocation completes a build that failed. `cli/test_package.py` has a real retry."""

import duckdb
import pytest

from property_indices.common.errors import InputError
from property_indices.plugin.invocation import Invocation, settle
from property_indices.publishing.inputs import changed_input
from property_indices.report.build import Build, GateWarning
from release_story import JUNE, copy_of
from releases.publisher import request

LOADER, MART = "model.property_indices.stg_input__files", "model.property_indices.index_values"
GATE, THEIRS = "test.property_indices.freezes_hold", "test.host.plausible"
FAILED = {LOADER: "success", MART: "error", GATE: "skipped", THEIRS: "skipped"}
REST = {MART: "success", GATE: "pass", THEIRS: "pass"}
VARS = {"records_model": "sales", "as_of": "2024-01-31"}


@pytest.fixture
def db():
    with duckdb.connect() as connection:
        connection.execute("create table sales as select 100 as price")
        yield connection


def run(db, results, **keys):
    if db.sql("from duckdb_tables() where table_name = 'unfinished_build'").fetchall():
        db.execute("update input.unfinished_build set later_invocations = later_invocations + 1")
    usual = {"command": "build", "selection": "", "is_part": False, "vars": VARS, "warnings": []}
    usual |= {"input_schema": "input", "host_records": "sales"}
    usual |= {"nodes": dict.fromkeys((LOADER, MART, GATE), "sum")}
    return settle(db, Invocation(results=results, **usual | keys))


def test_retries_complete_a_build_once_and_keep_its_warnings(db):
    first, second = (GateWarning(text, text, "gate", None, None, None, False) for text in "12")
    assert "failed" in run(db, FAILED, warnings=[first]).reason
    assert "failed" in run(db, REST | {THEIRS: "fail"}, warnings=[second]).reason
    done = run(db, {THEIRS: "pass"}, vars=VARS | {"the_hosts_own": "1"})
    assert (done.reason, done.warnings) == (None, [first, second])
    assert done.is_loaded_earlier
    assert "only a whole" in run(db, {THEIRS: "pass"}).reason


def test_a_retry_that_loads_again_may_have_other_vars(db):
    nodes = dict.fromkeys((LOADER, "seed"), "sum")
    run(db, FAILED | {LOADER: "error", "seed": "success"}, nodes=nodes)
    done = run(db, REST | {LOADER: "success"}, nodes=nodes, vars=VARS | {"as_of": "2024-02-29"})
    assert (done.reason, done.is_loaded_earlier) == (None, False)


@pytest.mark.parametrize(
    ("first", "second", "results"),
    [
        ({"is_part": True}, {}, REST),
        ({"command": "run"}, {}, REST),
        ({}, {"is_part": True}, REST),
        ({}, {"selection": "index_values+"}, REST),
        ({}, {}, {MART: "success", GATE: "pass"}),
        ({}, {}, REST | {"operation.host.on-run-start-0": "error"}),
    ],
)
def test_nothing_else_completes_it(db, first, second, results):
    run(db, FAILED, **first)
    assert run(db, results, **second).reason


def test_a_retry_on_stale_tables_is_refused(db):
    def refused(cause, **keys):
        with pytest.raises(InputError, match=cause):
            run(db, REST, **keys)

    run(db, FAILED)
    refused("the var as_of has changed", vars=VARS | {"as_of": "2024-02-29"})
    run(db, FAILED)
    refused(f"{LOADER} has changed", nodes={LOADER: "other", MART: "sum", GATE: "sum"})
    run(db, FAILED)
    db.execute("update sales set price = 101")
    refused("the rows of sales have changed")
    run(db, FAILED)
    run(db, {LOADER: "success"}, command="run")
    refused("another dbt command has run")
    run(db, FAILED, vars={"spark": "local[1]"}, host_records=None)
    refused("session on Spark has ended", vars={"spark": "local[1]"})


@pytest.mark.parametrize("name", ["sales.csv", "late.csv", "reference/cpi.csv", "indices.yml"])
def test_a_file_that_changed_or_came_since_the_load_is_named(story, tmp_path, monkeypatch, name):
    output = copy_of(story[JUNE], tmp_path)
    monkeypatch.chdir(tmp_path)
    with duckdb.connect(output / "indices.duckdb", read_only=True) as connection:
        build = Build.from_request(connection, request(connection))
        assert changed_input(build) is None
        with (tmp_path / "input" / name).open("a") as file:
            file.write("\n")
        assert changed_input(build).endswith(name)
