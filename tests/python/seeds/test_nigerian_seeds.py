"""Nigeria's subtypes and size floors, against the methodology's sector definitions."""

import csv
from pathlib import Path

import pytest

SEEDS = Path(__file__).parents[3] / "seeds"
HOMES = [
    *("flat", "block of flats", "detached house", "semi-detached house", "terrace house"),
    *("semi-detached house with boys' quarter", "duplex", "bungalow"),
]
PUBLISHED = {
    "apartment": HOMES,
    "office": ["central business district office", "suburban office", "shopping mall"],
    "retail": [
        *("grocery-drug anchored centre", "power centre", "factory outlet", "big box retail"),
        *("hotel", "stand-alone retail grocery", "auto store", "hardware store"),
        *("super luxury stand-alone", "drug and pharmacy stand-alone", "bank branch"),
        *("entertainment", "gas station", "video store"),
    ],
    "warehouse": [
        *("warehousing", "distribution facility", "manufacturing", "truck terminal"),
        *("services centre", "laboratory", "production studio", "showroom", "cold storage"),
        "auto repair",
    ],
}


def seed(name):
    with (SEEDS / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


CATEGORIES = {
    (row["subtype"], row["usage"]): row["category"]
    for row in seed("subtypes")
    if row["market"] == "nigeria"
}


@pytest.mark.parametrize("category", PUBLISHED)
def test_each_published_subtype_has_its_published_sector(category):
    assert {CATEGORIES[subtype, ""] for subtype in PUBLISHED[category]} == {category}


def test_every_home_in_commercial_use_is_an_office():
    homes = [subtype for (subtype, _), category in CATEGORIES.items() if category == "apartment"]

    assert {CATEGORIES[subtype, "commercial"] for subtype in homes} == {"office"}


def test_only_stores_and_sheds_have_a_size_floor():
    floors = {row["subtype"]: row["min_area_sqft"] for row in seed("nigeria_limits")}
    del floors[""]

    assert {(CATEGORIES[subtype, ""], floor) for subtype, floor in floors.items()} == {
        ("retail", "10000.01"),
        ("warehouse", "20000.01"),
    }
    assert floors.keys() & {*PUBLISHED["retail"], *PUBLISHED["warehouse"]} == {
        *("stand-alone retail grocery", "auto store", "hardware store"),
        *("warehousing", "distribution facility"),
    }
