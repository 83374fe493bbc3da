"""How much of the Land Department's real files the seeds cover."""

import csv
import gzip
import json
import re
from collections import Counter, defaultdict
from functools import cache
from pathlib import Path

import pytest

from property_indices.common.text import fold

ROOT = Path(__file__).parents[3]
INPUT = ROOT.parent / "shared/data/dubai/input"
METHODOLOGY = ROOT.parent / "shared/methodologies/dubai-commercial-dld-jll-2021.txt"
SQM_PER_SQFT = 0.09290304
# Each field's column in Pulse, on the website, in Ejari's Pulse layout and on Ejari's website.
COLUMNS = {
    "group": ["trans_group_en", "GROUP_EN"],
    "procedure": ["procedure_name_en", "PROCEDURE_EN"],
    "property_type": ["property_type_en", "PROP_TYPE_EN", "ejari_bus_property_type_en"],
    "subtype": [
        "property_sub_type_en",
        "PROP_SB_TYPE_EN",
        "ejari_property_type_en",
        "PROP_SUB_TYPE_EN",
    ],
    "usage": ["property_usage_en", "USAGE_EN"],
    "rooms": ["rooms_en", "ROOMS_EN", "ejari_property_sub_type_en", "ROOMS"],
    "place": ["area_name_en", "AREA_EN"],
    "project": ["project_name_en", "PROJECT_EN"],
    "price": ["actual_worth", "TRANS_VALUE", "annual_amount", "ANNUAL_AMOUNT"],
    "area_sqm": ["procedure_area", "PROCEDURE_AREA", "actual_area", "ACTUAL_AREA"],
    "property_count": ["no_of_prop", "TOTAL_PROPERTIES"],
}

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not INPUT.is_dir(), reason="the real Dubai files are absent"),
]


def read(path):
    opener = gzip.open if path.suffix == ".gz" else open
    with opener(path, "rt", encoding="utf-8-sig", errors="replace", newline="") as file:
        yield from csv.DictReader(file)


@cache
def records(*folders):
    def field(row, columns):
        value = fold(next((row[column] for column in columns if column in row), ""))
        return "" if value == "null" else value

    if len(folders) > 1:
        return [record for folder in folders for record in records(folder)]
    return [
        {name: field(row, columns) for name, columns in COLUMNS.items()}
        for path in sorted((INPUT / folders[0]).iterdir())
        for row in read(path)
    ]


@cache
def seed(name):
    rows = read(ROOT / "seeds" / f"{name}.csv")
    return [
        {column: fold(value) for column, value in row.items()}
        for row in rows
        if row.get("market", "dubai") == "dubai"
    ]


@cache
def look_up(name, /, **keys):
    """The matching row with most keys, or an empty one."""
    matches = [row for row in seed(name) if all(row[key] in ("", keys[key]) for key in keys)]
    return max(matches, key=lambda row: sum(bool(row[key]) for key in keys), default={})


def kind(record):
    group = record["group"].removesuffix("s") + "s"
    row = look_up("dld_procedures", procedure_group=group, procedure=record["procedure"])
    return row.get("procedure_kind")


def category(record):
    keys = {"property_type": record["property_type"], "usage": record["usage"]}
    by_subtype = look_up("subtypes", subtype=record["subtype"], **keys)
    return by_subtype.get("category") or look_up("usages", **keys).get("category")


def community(name):
    return look_up("community_names", name=fold(name)).get("community")


def sales():
    return [row for row in records("pulse", "portal") if kind(row) in ("sale", "delayed_sale")]


def single_leases():
    return [
        row
        for row in records("ejari")
        if float(row["property_count"]) == 1 and float(row["area_sqm"] or 0) > 1
    ]


def share(flags):
    flags = list(flags)
    return sum(flags) / len(flags)


def test_every_procedure_has_a_kind():
    assert {row["procedure"] for row in records("pulse", "portal") if not kind(row)} == set()


@pytest.mark.parametrize(("name", "field"), [("subtypes", "subtype"), ("dld_rooms", "rooms")])
def test_every_value_is_known(name, field):
    values = {row[field] for row in records("pulse", "portal", "ejari")}

    assert values - {row[field] for row in seed(name)} == {""}


def test_under_four_percent_of_arms_length_sales_have_no_category():
    assert share(not category(row) for row in sales()) < 0.04


def test_every_pulse_and_ejari_area_is_a_community():
    assert {
        row["place"] for row in records("pulse", "ejari") if not community(row["place"])
    } == set()


def test_nearly_all_website_rows_reach_an_official_name():
    assert share(bool(community(row["place"])) for row in records("portal")) > 0.995


def test_website_names_lead_to_where_pulse_puts_the_same_projects():
    places = defaultdict(set)
    for row in records("pulse", "ejari"):
        places[row["project"]].add(community(row["place"]))
    agreements = defaultdict(list)
    for row in records("portal"):
        if row["project"] and row["project"] in places and community(row["place"]):
            agreements[row["place"]].append(community(row["place"]) in places[row["project"]])

    assert len(agreements) > 50
    assert [name for name, flags in agreements.items() if share(flags) < 0.5] == []


@pytest.mark.parametrize("field", ["shapeName", "CNAME_E"])
def test_nearly_all_outlines_reach_an_official_name_of_their_own(field):
    outlines = json.loads((INPUT / "reference/communities.geojson").read_text(encoding="utf-8"))
    names = {fold(outline["properties"][field]) for outline in outlines["features"]}
    reached = Counter(community(name) for name in names if community(name))

    assert len(reached) / len(names) > 0.99
    assert max(reached.values()) == 1


@pytest.mark.parametrize(
    ("deal", "deals", "most_cut"), [("sale", sales, 0.005), ("rent", single_leases, 0.025)]
)
def test_residential_limits_cut_few_homes(deal, deals, most_cut):
    def is_cut(row):
        keys = {"deal": deal, "category": category(row), "community": community(row["place"])}
        limits = look_up("dubai_residential_limits", **keys)
        area_sqft = float(row["area_sqm"]) / SQM_PER_SQFT
        measures = {"area_sqft": area_sqft, "price_per_sqft": float(row["price"]) / area_sqft}
        return not all(
            float(limits[f"min_{name}"]) <= value <= float(limits[f"max_{name}"])
            for name, value in measures.items()
        )

    homes = [row for row in deals() if category(row) in ("apartment", "townhouse", "villa")]

    assert 0 < share(is_cut(row) for row in homes) < most_cut


@pytest.mark.skipif(not METHODOLOGY.is_file(), reason="the published methodology is absent")
@pytest.mark.parametrize(
    ("measure", "pattern"),
    [
        ("area_sqm", r"\t([\d,]+) sq\. m\.\t([\d,]+) sq\. m\."),
        ("price", r"\tAED ?([\d,]+)\tAED ?([\d,]+)"),
    ],
)
def test_published_limits_are_the_methodologys_figures_in_its_order(measure, pattern):
    text = METHODOLOGY.read_text(encoding="utf-8").replace(",", "")
    rows = seed("dld_published_limits")

    assert [(row[f"min_{measure}"], row[f"max_{measure}"]) for row in rows] == re.findall(
        pattern, text
    )
