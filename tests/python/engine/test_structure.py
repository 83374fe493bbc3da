"""The shape of the DAG, as the architecture page describes it."""

import json
import re
import shutil
from functools import cache
from pathlib import Path

import pytest
import yaml

import warm
from builds import ROOT, Built, load, write_config, write_csv
from cli.commands import expect
from property_indices.common.errors import InputError
from property_indices.loading.definition_columns import definition_columns


@pytest.fixture(scope="module")
def nodes(tmp_path_factory):
    work = tmp_path_factory.mktemp("parse")
    flags = ["--project-dir", ROOT, "--profiles-dir", ROOT]
    flags += ["--target-path", work / "target", "--log-path", work / "logs"]
    expect(warm.run(["dbt", "parse", "--no-partial-parse", *flags], work))
    return json.loads((work / "target" / "manifest.json").read_bytes())["nodes"]


@pytest.fixture(scope="module")
def models(nodes):
    found = {key: node for key, node in nodes.items() if node["resource_type"] == "model"}
    for node in found.values():
        node["parents"] = [found[key] for key in node["depends_on"]["nodes"] if key in found]
        node["folders"] = Path(node["path"]).parts[:-1]
    return {node["name"]: node for node in found.values()}


def test_no_method_waits_for_another(models):
    @cache
    def methods_behind(name):
        node = models[name]
        own = {node["folders"][1]} if node["folders"][0] == "methods" else set()
        return own.union(*(methods_behind(parent["name"]) for parent in node["parents"]))

    assert len(methods_behind("index_values")) > 1
    for name, node in models.items():
        if node["folders"][0] == "methods":
            assert methods_behind(name) == {node["folders"][1]}, name


def test_a_stage_reads_neither_a_later_one_nor_a_mart(models):
    for name, node in models.items():
        for parent in node["parents"]:
            assert "mart" in node["tags"] or "mart" not in parent["tags"], name
            if parent["folders"][0] == "intermediate":
                assert node["folders"][0] != "staging", name
                assert node["folders"][0] != "intermediate" or node["folders"] >= parent["folders"]


def test_every_model_is_described_and_has_a_parent(models):
    assert [name for name, node in models.items() if not node["description"]] == []
    orphans = {name for name, node in models.items() if not node["depends_on"]["nodes"]}
    assert orphans == {"stg_host__records"}


def test_what_leaves_the_rows_has_a_contract_or_the_narrow_interface(models):
    leaving = [
        node
        for node in models.values()
        if "rows" not in node["tags"]
        and (
            any("rows" in one["tags"] for one in node["parents"])
            or ["loaded", "records"] in node["sources"]
        )
    ]
    assert leaving
    for node in leaving:
        is_guarded = node["config"]["contract"]["enforced"] or "Rows(" in node["raw_code"]
        assert is_guarded, node["name"]


def test_whatever_reads_a_source_waits_for_the_loader(nodes):
    @cache
    def is_after_loader(key):
        parents = (one for one in nodes[key]["depends_on"].get("nodes", []) if one in nodes)
        return nodes[key]["name"] == "stg_input__files" or any(map(is_after_loader, parents))

    readers = [key for key, node in nodes.items() if node.get("sources")]

    assert readers
    assert [key for key in readers if not is_after_loader(key)] == []


def test_every_method_repeats_the_one_rule_of_what_is_enabled():
    macro = (ROOT / "macros" / "methods.sql").read_text("utf-8")
    rule = re.findall(r"{%- set (?:given|named|chosen) = .*", macro)

    assert len(rule) == 3
    for path in (ROOT / "models" / "methods").glob("*/_models.yml"):
        written = yaml.safe_load(path.read_bytes())
        [enabled] = {model["config"]["enabled"] for model in written["models"]}
        assert all(line in enabled for line in rule), path
        assert f"'{path.parent.name}' in chosen" in enabled


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"methods": "hedonic"}, "'homes' has the method median, which the var methods leaves out"),
        ({"methods": ["medain"]}, "there is no method 'medain'. Did you mean 'median'"),
        ({"definitions": "indices: [{id: homes}]"}, "The var definitions: index 'homes': the key"),
        ({"definitions": "{}", "config": "indices.yml"}, "both give definitions"),
    ],
)
def test_a_mistake_in_methods_or_definitions_stops_the_load(tmp_path, variables, expected):
    sales(tmp_path)

    with pytest.raises(InputError, match=expected):
        load(tmp_path, **variables)


def test_no_key_of_a_definition_hides_a_name_that_a_model_gives(models):
    """After `select *`, a method's new key would take the alias's place, and be null."""
    tables = "variants|indices|int_indices_published"
    starred = rf"select\s+(?:\w+\.)?\*,((?:(?!\bselect\b).)*?)from {{{{ [^}}]*'(?:{tables})'\)"
    added = {
        alias
        for node in models.values()
        for columns in re.findall(starred, node["raw_code"], re.DOTALL)
        for alias in re.findall(r"\bas (\w+)", columns)
    }

    assert added
    assert added & definition_columns().keys() == set()


def test_every_warning_says_what_it_is_about():
    for path in (ROOT / "tests" / "gates" / "warnings").rglob("*.sql"):
        text = path.read_text("utf-8")
        assert 0 < len(re.findall(r"\bas message\b", text)) <= text.count("{{ about("), path


def test_every_mart_with_a_segment_has_its_key(models):
    keyless = {
        name
        for name, node in models.items()
        if "mart" in node["tags"] and "segment" in node["columns"]
        if "series_key" not in node["columns"]
    }

    assert keyless == set()


def test_the_docs_name_only_models_that_exist(models):
    for page in (ROOT / "docs").rglob("*.md"):
        named = set(re.findall(r"`((?:int|stg)_\w+)`", page.read_text("utf-8")))
        assert named <= models.keys(), page.name


def sales(folder, **index):
    rows = [{"date": f"2020-{month:02}-01", "price": 100 + month} for month in range(1, 13)]
    write_csv(folder / "sales.csv", [row | {"evidence": "listing"} for row in rows])
    index |= {"id": "homes", "method": "median", "per": "property", "window": 1}
    index["min_observations"] = 1
    write_config(folder, indices=[index | {"where": {"evidence": "listing"}}])


@pytest.fixture(scope="module")
def copy_without_spar(tmp_path_factory):
    """A build of a copy of the project, which also has hooks and persisted docs."""
    work = tmp_path_factory.mktemp("copy")
    for name in ("models", "macros", "seeds", "definitions", "python_models", "tests/gates"):
        shutil.copytree(ROOT / name, work / name, ignore=shutil.ignore_patterns("spar"))
    shutil.copy(ROOT / "profiles.yml", work)
    note = "create or replace table {}_{{{{ this.name }}}} as select 1"
    extras = {
        "+pre-hook": note.format("before"),
        "+post-hook": {"sql": note.format("after"), "transaction": False},
        "+persist_docs": {"relation": True},
    }
    project = (ROOT / "dbt_project.yml").read_text("utf-8").replace("    spar: []\n", "")
    project = project.replace(
        "    methods:\n", f"    methods:\n      median: {json.dumps(extras)}\n"
    )
    (work / "dbt_project.yml").write_text(project, "utf-8")
    sales(work / "input", backtest=True)
    environment = {"PYTHONPATH": str(work / "python_models")}

    done = expect(warm.run(["dbt", "build", "--vars", "{data_dir: input}"], work, environment))
    return Built(0, done.stdout, work / "output")


def test_a_warning_names_an_index_once_however_many_variants_it_has(copy_without_spar):
    assert copy_without_spar.log.count("Asking prices are used with no discount") == 1


def test_a_copy_without_spar_builds_and_honours_hooks_and_persisted_docs(copy_without_spar):
    built = copy_without_spar

    assert list(built.series("homes").level) == [102, 105, 108, 111]
    comments = dict(built.rows("select table_name, comment from duckdb_tables()"))
    assert "int_spar_ratios" not in comments
    for model in ("int_median_prices", "int_median_estimates"):
        assert comments[model]
        assert {f"before_{model}", f"after_{model}"} <= comments.keys()
