import sys

import pytest

from builds import load, write_config, write_csv
from property_indices.common.errors import InputError
from property_indices.definitions.catalogue import parse_definition
from property_indices.releases.definition_changes import definition_changes

HOMES = {"id": "homes", "method": "hedonic", "numeric": ["age", "plot"], "valuation": True}
HOLDING = {"property_id": "P1", "index_id": "homes", "date": "2011-01-01", "value": 5}


def loaded(folder, holding=HOLDING, scenarios=(), **variables):
    sale = {"Sold": "2020-01-05", "price": 100, "built": 2000, "Acres": 2}
    write_csv(folder / "sales.csv", [sale])
    source = {"files": "sales.csv", "columns": {"date": "Sold", "plot": "Acres"}}
    source["derive"] = {"age": "year(sold) - built", "plot": "plot * 4047"}
    write_config(folder, sources=[source], indices=[HOMES])
    write_csv(folder / "reference" / "holdings.csv", [holding])
    if scenarios:
        names = ("scenario", "index_id", "segment", "change_pct")
        rows = [dict(zip(names, row, strict=True)) for row in scenarios]
        write_csv(folder / "reference" / "scenarios.csv", rows)
    return load(folder, **variables)


@pytest.mark.parametrize(
    ("columns", "variables", "numbers"),
    [
        ({"built": 1990, "Acres": 1}, {}, [30, 4047]),
        ({"built": 1990, "Acres": 1}, {"revalue_to": "2015-06-30"}, [25, 4047]),
        # Under the product's names, they are taken as they are.
        ({"built": 1990, "age": 7, "plot": 500}, {}, [7, 500]),
    ],
)
def test_a_holding_follows_the_rules_of_the_records(tmp_path, columns, variables, numbers):
    tables = loaded(tmp_path, HOLDING | columns, **variables)

    assert tables.sql("select numbers from holdings").fetchall() == [(numbers,)]


def test_the_columns_that_a_book_lacks_are_named(tmp_path):
    tables = loaded(tmp_path, {"property_id": "P1", "index_id": "homes", "built": 1990})

    first, second = (text for (text,) in tables.sql("select message from notices").fetchall())

    assert "holdings.csv has no column plot, so index homes values" in first
    assert "has no column date or value" in second


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([("a", "hones", "", -5)], "line 2: no index 'hones' is built. Did you mean"),
        ([("a", "", "", "")], "line 2: change_pct is blank"),
        ([("a", "", "", "steep")], "line 2: change_pct is 'steep'"),
        ([("a", "", "", -100)], "line 2: change_pct is -100"),
        ([("a", "", "", "-20%")], "looks like a fraction"),
        ([("a", "homes", "", -5), ("A", "Homes", "all", -6)], "lines 2 and 3 have the same"),
    ],
)
def test_a_bad_scenario_is_named(tmp_path, rows, message):
    with pytest.raises(InputError, match=f"reference/scenarios.csv.*{message}"):
        loaded(tmp_path, scenarios=rows)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"valuation": ["beds"]}, "give true, or more variables"),
        ({"valuation": {"numeric": ["price_per_sqm"]}}, "no part of quality"),
        ({"method": "boosted"}, "'valuation' is for hedonic"),
    ],
)
def test_a_bad_key_is_named(keys, message):
    with pytest.raises(InputError, match=message):
        parse_definition(HOMES | keys, "indices.yml")


def test_only_valuation_needs_lightgbm(monkeypatch):
    monkeypatch.setitem(sys.modules, "lightgbm", None)

    assert parse_definition(HOMES | {"valuation": False}, "indices.yml").avm is None
    with pytest.raises(InputError, match="valuation needs LightGBM"):
        parse_definition(HOMES, "indices.yml")


def test_turning_it_on_is_no_change_of_method():
    released = {key: value for key, value in HOMES.items() if key != "valuation"}
    now = parse_definition(HOMES, "indices.yml").model_dump(mode="json")

    assert definition_changes(released, now) == []
