"""This project as a dbt package of `examples/host_project`, and its dbt docs."""

import json
import shutil

import duckdb
import pytest

import warm
from builds import ROOT
from cli.commands import expect
from cli.host import PLANTED, copy_host, dbt, home_prices
from property_indices.common.errors import InputError
from property_indices.plugin import require_error_gates
from release_story import contents

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    return copy_host(tmp_path_factory.mktemp("host"))


PUBLISH = ("--target", "publishing", "--vars", "{publish: true, as_of: 2024-01-31}")


@pytest.fixture(scope="module")
def retried(host, tmp_path_factory):
    """A host whose own gate failed a build, and passed in a retry. With what the failure left."""
    host = shutil.copytree(host, tmp_path_factory.mktemp("retried") / "host", symlinks=True)
    gate = host / "tests" / "home_prices_move_plausibly.sql"
    sound = gate.read_text()
    gate.write_text(sound.replace("1.1", "1.01"))
    log = dbt(host, "build", *PUBLISH, code=1)
    left = list(host.glob("output/*"))
    gate.write_text(sound)
    dbt(host, "retry")
    return host, log, left


def test_a_host_feeds_its_model_and_refs_the_index_with_no_plugin(host):
    log = dbt(host, "build", "--target", "tables")

    assert home_prices(host) == PLANTED
    assert "unit_test" not in log
    assert not (host / "output").exists()
    with duckdb.connect(host / "host.duckdb", read_only=True) as connection:
        assert connection.sql("select distinct file from records").fetchall() == [
            ("property_records",)
        ]
        tables = connection.sql("select name from (show tables)").fetchall()
    assert ("grades",) not in tables


def test_nothing_is_published_past_a_hosts_failed_test(retried):
    _, log, left = retried

    assert "FAIL 7 home_prices_move_plausibly" in log
    assert "Nothing was published: a model or test failed" in log
    assert left == []


def test_a_retry_that_completes_the_build_publishes_it(retried):
    host, _, _ = retried

    assert home_prices(host) == PLANTED
    assert (host / "output" / "current" / "report.html").is_file()
    assert (host / "output" / "releases" / "2024-01-31" / "manifest.json").is_file()
    assert not (host / "output" / "indices.duckdb").exists()


def test_another_target_stops_before_it_loads_anything(retried):
    host, _, _ = retried
    before = contents(host / "output")

    log = dbt(host, "build", *PUBLISH[2:], "--target", "tables", "-s", "stg_input__files+1", code=1)

    assert "belongs to the dbt target 'publishing', and this build's target is 'tables'" in log
    assert "Set the var output_dir" in log
    assert contents(host / "output") == before


def test_an_empty_build_runs_every_model_and_fails_only_for_being_asked_to_publish(
    retried, tmp_path
):
    host = shutil.copytree(retried[0], tmp_path / "host", symlinks=True)
    before = contents(host / "output")

    log = dbt(host, "build", "--empty", *PUBLISH, code=1)

    assert "WARN=0 ERROR=1 SKIP=0" in log
    assert "Nothing was published: --empty and --sample leave rows out" in log
    assert home_prices(host) == []
    assert contents(host / "output") == before


def test_no_configuration_lets_an_error_gate_publish(host, tmp_path):
    host = shutil.copytree(host, tmp_path / "host", symlinks=True)
    shutil.rmtree(host / "output", ignore_errors=True)
    model, project = host / "models" / "property_records.sql", host / "dbt_project.yml"
    sound, plain = model.read_text(), project.read_text()
    currency = "case when year(date) = 2022 then 'USD' else 'EUR' end as currency"
    model.write_text(f"select *, {currency} from (\n{sound})")
    command = ["build", "--target", "publishing", "--vars", "{publish: true}"]

    lenient = {"+severity": "warn", "+warn_if": ">1000"}
    project.write_text(f"{plain}data_tests: {json.dumps({'property_indices': lenient})}")
    log = dbt(host, *command, code=1)

    assert "Error: Index homes mixes currencies" in log
    assert "an error gate found a fault" in log
    assert not (host / "output").exists()


def test_a_disabled_error_gate_is_missed():
    gates = [path.stem for path in (ROOT / "tests" / "gates").rglob("*.sql")]
    require_error_gates([name for name in gates if name != "values_are_known"], [])
    require_error_gates([name for name in gates if name != "stock_is_given"], ["stock_weighted"])
    with pytest.raises(InputError, match="these gates did not run: freezes_hold"):
        require_error_gates([name for name in gates if name != "freezes_hold"], ["panel"])


def generate_docs(work):
    flags = ["--project-dir", ROOT, "--profiles-dir", ROOT]
    flags += ["--target-path", work / "target", "--log-path", work / "logs"]
    expect(warm.run(["dbt", "docs", "generate", *flags], work))
    assert (work / "target" / "index.html").is_file()
    return [
        json.loads((work / "target" / f"{name}.json").read_bytes())
        for name in ("manifest", "catalog")
    ]


def test_dbt_docs_describe_every_mart_column_before_and_after_a_build(tmp_path, sample_build):
    manifest, _ = generate_docs(tmp_path)
    assert manifest["exposures"]
    assert not (tmp_path / "output" / "current").exists()

    shutil.copy(sample_build.output_dir / "indices.duckdb", tmp_path / "output")
    manifest, catalog = generate_docs(tmp_path)

    marts = {
        key: node
        for key, node in manifest["nodes"].items()
        if node["resource_type"] == "model" and "mart" in node["tags"]
    }
    assert "model.property_indices.index_values" in marts
    undescribed = [node["name"] for node in marts.values() if not node["description"].strip()]
    undescribed += [
        f"{node['name']}.{column}"
        for key, node in marts.items()
        for column in catalog["nodes"][key]["columns"]
        if not node["columns"].get(column, {}).get("description", "").strip()
    ]
    assert undescribed == []
