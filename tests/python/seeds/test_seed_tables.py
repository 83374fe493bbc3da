"""The seeds on their own: keys, vocabularies and consistency between them."""

import csv
from collections import Counter
from itertools import combinations
from pathlib import Path

import pytest
import yaml

from property_indices.common.text import fold, tidy

SEEDS = Path(__file__).parents[3] / "seeds"
KEYS = {
    "dld_procedures": ["procedure_group", "procedure"],
    "subtypes": ["market", "subtype", "usage", "property_type"],
    "usages": ["market", "property_type", "usage"],
    "community_names": ["market", "name"],
    "dld_rooms": ["rooms"],
    "dld_published_limits": ["category", "grade"],
    "dubai_residential_limits": ["deal", "category", "community"],
}
COMMERCIAL_GRADES = {
    "office": {"a", "other"},
    "retail": {"mall", "support"},
    "hotel": {"luxury", "other"},
    "hotel_room": {"luxury", "other"},
    "hotel_apartment": {"luxury", "other"},
    "industrial": set(),
    "land": set(),
    "other": set(),
}
HOMES = {"apartment", "townhouse", "villa"}
DUBAI_CATEGORIES = {*COMMERCIAL_GRADES, *HOMES, "residential_other", "excluded"}


def seed(name):
    with (SEEDS / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def dubai(name):
    return [row for row in seed(name) if row["market"] == "dubai"]


@pytest.mark.parametrize("name", KEYS)
def test_keys_are_unique_whatever_their_case_and_spacing(name):
    counts = Counter(tuple(fold(row[key]) for key in KEYS[name]) for row in seed(name))

    assert [key for key, count in counts.items() if count > 1] == []


@pytest.mark.parametrize("name", KEYS)
def test_values_have_no_stray_spaces(name):
    assert [value for row in seed(name) for value in row.values() if value != tidy(value)] == []


@pytest.mark.parametrize("name", KEYS)
def test_every_column_has_a_type_and_a_description(name):
    entries = yaml.safe_load((SEEDS / "_seeds.yml").read_text(encoding="utf-8"))["seeds"]
    entry = next(entry for entry in entries if entry["name"] == name)
    header = list(seed(name)[0])

    assert list(entry["config"]["column_types"]) == header
    assert [column["name"] for column in entry["columns"] if column["description"]] == header


@pytest.mark.parametrize(
    "name", ["subtypes", "usages", "dld_published_limits", "dubai_residential_limits"]
)
def test_no_record_can_match_two_rows_with_as_many_keys(name):
    keys = [[fold(row[key]) for key in KEYS[name]] for row in seed(name)]

    ties = [
        (first, second)
        for first, second in combinations(keys, 2)
        if first.count("") == second.count("")
        and all(a == b or not a or not b for a, b in zip(first, second, strict=True))
    ]

    assert ties == []


def test_each_group_has_only_its_own_kinds_of_procedure():
    kinds = {}
    for row in seed("dld_procedures"):
        kinds.setdefault(row["procedure_group"], set()).add(row["procedure_kind"])

    assert kinds == {
        "sales": {"sale", "delayed_sale", "lease_to_own", "other"},
        "mortgages": {"mortgage", "lease_to_own"},
        "gifts": {"gift"},
    }


def test_a_procedure_has_the_kind_of_its_official_spelling():
    rows = seed("dld_procedures")
    by_name = {(row["procedure_group"], row["procedure"]): row for row in rows}

    for row in rows:
        official = by_name[row["procedure_group"], row["official_procedure"]]
        assert official["official_procedure"] == official["procedure"]
        assert official["procedure_kind"] == row["procedure_kind"]


def test_categories_and_grades_are_dubais():
    assert {row["category"] for row in dubai("subtypes")} <= DUBAI_CATEGORIES | {""}
    assert {row["category"] for row in dubai("usages")} <= DUBAI_CATEGORIES
    for row in dubai("subtypes") + seed("dld_published_limits"):
        assert not row["grade"] or row["grade"] in COMMERCIAL_GRADES[row["category"]]


@pytest.mark.parametrize(
    ("subtype", "category"),
    [
        ("Agricultural", "excluded"),
        ("Clinic", "other"),
        ("Health Club", "other"),
        ("Hotel", "hotel"),
        ("Industrial", "industrial"),
        ("Parking", "excluded"),
        ("Shop", "retail"),
        ("Shopping Mall", "retail"),
        ("Store", "retail"),
    ],
)
def test_the_methodologys_examples_have_their_published_category(subtype, category):
    general = [row for row in dubai("subtypes") if not row["usage"] and not row["property_type"]]

    assert [row["category"] for row in general if row["subtype"] == subtype] == [category]


def test_a_plot_is_never_a_home():
    rows = [row for row in dubai("subtypes") if not row["usage"]]
    homes = {
        row["subtype"] for row in rows if row["category"] in HOMES and not row["property_type"]
    }
    plots = {row["subtype"]: row["category"] for row in rows if row["property_type"] == "Land"}

    assert {plots.get(subtype) for subtype in homes} == {"residential_other"}


def test_usage_alone_makes_nothing_commercial_and_no_unit_a_home():
    pairs = {(row["property_type"], row["usage"]) for row in dubai("usages")}

    assert pairs.isdisjoint(
        {(kind, usage) for kind in ("Land", "Building", "Unit") for usage in ("", "Commercial")}
    )
    assert ("Unit", "Residential") not in pairs


@pytest.mark.parametrize(
    ("name", "spelling", "official"),
    [("community_names", "name", "community"), ("dld_rooms", "rooms", "official_rooms")],
)
def test_an_official_spelling_maps_to_itself(name, spelling, official):
    mapping = {(row.get("market"), fold(row[spelling])): row[official] for row in seed(name)}

    chains = [
        target
        for (market, _), target in mapping.items()
        if target and mapping.get((market, fold(target))) != target
    ]

    assert chains == []


@pytest.mark.parametrize("name", ["dld_published_limits", "dubai_residential_limits"])
def test_every_row_of_limits_gives_both_ends_of_each_range_in_order(name):
    for row in seed(name):
        for measure in (column[4:] for column in row if column.startswith("min_")):
            assert 0 < float(row[f"min_{measure}"]) < float(row[f"max_{measure}"]), row


def test_residential_limits_cover_every_home_and_only_widen_in_official_communities():
    rows = seed("dubai_residential_limits")
    general = {(row["deal"], row["category"]): row for row in rows if not row["community"]}
    official = {row["community"] for row in dubai("community_names")}

    assert set(general) == {(deal, home) for deal in ("sale", "rent") for home in HOMES}
    for row in (row for row in rows if row["community"]):
        assert row["community"] in official
        for measure in ("area_sqft", "price_per_sqft"):
            usual = general[row["deal"], row["category"]]
            assert float(row[f"min_{measure}"]) <= float(usual[f"min_{measure}"])
            assert float(row[f"max_{measure}"]) >= float(usual[f"max_{measure}"])
