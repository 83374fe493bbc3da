"""dbt's own flags and commands, in a host that writes its definitions in `dbt_project.yml`."""

import json
import shutil

import duckdb
import pytest
import yaml

from builds import ROOT
from cli.commands import invoke
from cli.host import copy_host, dbt

pytestmark = pytest.mark.slow


def define(host, **keys):
    project = yaml.safe_load((host / "dbt_project.yml").read_bytes())
    definitions = yaml.safe_load((ROOT / "examples/host_project/indices.yml").read_bytes())
    definitions["indices"][0] |= keys
    project["vars"]["property_indices"] = {
        "records_model": "property_records",
        "definitions": definitions,
    }
    (host / "dbt_project.yml").write_text(yaml.safe_dump(project))


def rows(host, query):
    with duckdb.connect(host / "host.duckdb", read_only=True) as connection:
        return connection.sql(query).fetchall()


def results(host, name="run_results"):
    found = json.loads((host / "target" / f"{name}.json").read_bytes())["results"]
    return {result["unique_id"].split(".", 2)[2]: result for result in found}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    host = copy_host(tmp_path_factory.mktemp("stock"))
    (host / "indices.yml").unlink()
    define(host)
    # The loader warns of a file that it doesn't read.
    (host / "files").mkdir()
    (host / "files" / "notes.docx").write_text("Not a table.")
    variables = "{publish: true, as_of: 2024-01-31, data_dir: files}"
    dbt(host, "build", "--store-failures", "--target", "publishing", "--vars", variables)
    return host


@pytest.fixture(scope="module")
def host(built, tmp_path_factory):
    """A copy for the commands that follow a build. They share its parse."""
    return shutil.copytree(built, tmp_path_factory.mktemp("later") / "host", symlinks=True)


def test_only_the_methods_of_the_definitions_run(built):
    [(method,)] = rows(built, "select distinct method from main_input.indices")
    ran = results(built)

    assert f"int_{method}_estimates" in ran
    assert not {"int_spar_estimates", "int_valuations_screened", "stock_is_given"} & ran.keys()
    assert {result["status"] for result in ran.values()} <= {"success", "pass", "warn", "no-op"}


def test_a_disabled_methods_tables_are_empty_typed_and_exported(built):
    exported = duckdb.read_parquet(str(built / "output/current/stock_divisors.parquet"))

    assert exported.fetchall() == []
    assert dict(zip(exported.columns, exported.types, strict=True))["divisor"] == "DOUBLE"
    assert rows(built, "from pair_audit") == []


def test_failures_are_stored(built):
    [(message,)] = rows(built, "select message from main_dbt_test__audit.input_is_understood")

    assert "notes.docx" in message
    assert results(built)["input_is_understood"]["failures"] == 1


def test_a_release_keeps_the_var_and_verifies(built, warm_replays):
    release = built / "output" / "releases" / "2024-01-31"
    written = yaml.safe_load((ROOT / "examples/host_project/indices.yml").read_bytes())

    assert yaml.safe_load((release / "indices.yml").read_bytes()) == written
    invoke("verify", release)


def test_a_selection_runs_only_that_and_sources_have_an_age(host):
    dbt(host, "build", "--select", "index_annual")
    assert [name for name in results(host) if "on-run" not in name] == ["index_annual"]

    dbt(host, "source", "freshness")
    [(latest,)] = rows(host, "select max(date) from main_input.records")
    assert results(host, "sources")["loaded.records"]["max_loaded_at"].startswith(str(latest))


def test_a_table_that_breaks_its_grain_fails_its_test(host):
    with duckdb.connect(host / "host.duckdb") as connection:
        connection.execute("insert into main_input.indices from main_input.indices")

    log = dbt(host, "test", "--select", "source:loaded.indices,test_type:generic", code=1)

    assert "Error: The loaded table indices has 2 rows with index_id homes." in log


def test_a_change_of_definitions_is_a_modified_state(built, host):
    command = ("ls", "--select", "state:modified+", "--state", str(built / "target"))
    assert "index_values" not in dbt(host, *command)

    define(host, min_observations=7)

    assert "property_indices.marts.index_values" in dbt(host, *command)
