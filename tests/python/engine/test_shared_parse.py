"""A parse is reused for each set of `methods`, which is sound only while no other var shapes it."""

import json

import warm
from builds import dbt_command

EVERY_VAR = {
    "data_dir": "other",
    "methods": ["hedonic"],
    "config": "other.yml",
    "output_dir": "elsewhere",
    "as_of": "2024-01-31",
    "publish": True,
    "max_unreadable": 0.5,
    "memory_limit": "1GB",
    "restate": {"homes": "A reason"},
}


def parsed(work, **variables):
    command, _ = dbt_command(work, "parse", "--no-partial-parse", **variables)
    done = warm.run(["dbt", *command[1:], "--write-json"], work)
    assert done.returncode == 0, done.stdout
    manifest = json.loads((work / "target" / "manifest.json").read_bytes())
    return {
        key: node | {"created_at": None}
        for kind in ("nodes", "sources", "unit_tests")
        for key, node in manifest[kind].items()
    }


def test_the_parse_is_the_same_whatever_the_vars(tmp_path):
    plain, varied = (
        parsed(tmp_path, data_dir="input", methods=["hedonic"]),
        parsed(tmp_path, **EVERY_VAR),
    )

    assert "model.property_indices.index_values" in plain
    assert [key for key in plain | varied if plain.get(key) != varied.get(key)] == []
    models = [
        node
        for node in plain.values()
        if node["resource_type"] == "model" and node["config"]["materialized"] != "ephemeral"
    ]
    methods = {
        node["fqn"][2]
        for node in plain.values()
        if node["name"].startswith("int_") and node["fqn"][1] == "methods"
    }
    assert methods == {"hedonic"}
    assert len(models) <= 140
