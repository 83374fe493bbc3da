"""`init` chooses its model by the rows. They are synthetic, and prices rise by 2% a quarter."""

import random
import re
from datetime import date, timedelta

import pytest

from builds import load
from cli.spreadsheets import DISTRICTS, sales, save, table
from cli.together import init

PLAIN = {"date": "day", "price": "price", "size_sqm": "sqm", "district": "district", "type": "kind"}
SQL_WORDS = "select from order group floor table end line rowid count user period day left null y"


def first_index(folder, columns, rows=None):
    save(folder / "sales.csv", table(rows or sales(), columns))
    config, said = init(folder)
    return config["indices"][0], said


def columns_of(index):
    listed = [*index.get("numeric", []), *index.get("categorical", []), *index.get("places", [])]
    listed += index.get("aggregate", {}).get("strata", [])
    return {term.removeprefix("ln(").removesuffix(")") for term in listed}


def points(said, choice):
    return float(re.search(rf"([-+][\d.]+) in \S+ {choice}", said)[1])


@pytest.mark.parametrize("name", ["palkkio", "lot size", "grade"])
def test_what_rises_with_the_market_is_left_out_under_any_name(tmp_path, name):
    draw = random.Random(2)
    rows = [row | {"view": draw.random()} for row in sales()]
    rows = [row | {"price": round(row["price"] * (1 + row["view"] / 4))} for row in rows]
    columns = {
        name: lambda row: round(row["price"] * draw.uniform(0.01, 0.04)),
        "indeksi": lambda row: round(1.02 ** (row["no"] / 100) * draw.uniform(95, 105), 1),
        "talo": lambda row: draw.randint(1, 200),
        "nakyma": "view",
    }

    index, _ = first_index(tmp_path, PLAIN | columns, rows)

    assert columns_of(index) == {"area_sqm", "category", "community", "nakyma"}


@pytest.mark.parametrize("name", ["tax code", "agent", "value"])
def test_no_name_rejects_a_column_whose_absence_would_move_the_index(tmp_path, name):
    # Dear districts sell later.
    rows = [
        r for r in sales(2400) if (DISTRICTS[r["district"]] > 1) == (r["luck"] < r["no"] / 2400)
    ]
    columns = {"date": "day", "price": "price", "sqm": "sqm", name: "district"}

    index, said = first_index(tmp_path, columns, rows)

    assert name in columns_of(index)
    assert points(said, f"without {name}") > 30


def test_age_is_held_fixed_and_the_choice_is_sized(tmp_path):
    # A home loses 1% for each year of its age. Over eight yearly steps that is 7.7% of 100.
    rows = sales(2000, years=9)
    for row in rows:
        row |= {"day": row["day"] - timedelta(3652), "built": row["built"] - 10}
        wear = 0.99 ** (row["day"].year - row["built"]) * (1 + row["luck"] / 20)
        row["price"] = round(4000 * row["sqm"] * wear)
    columns = {"date": "day", "price": "price", "sqm": "sqm", "vuosi": "built"}

    index, said = first_index(tmp_path, columns, rows)

    assert index["numeric"] == ["ln(area_sqm)", "age"]
    assert "age fixed, not its year of building" in said
    assert points(said, "with the year held fixed") == pytest.approx(-7.7, abs=0.3)


@pytest.mark.parametrize("worth", [0.2, 1])
def test_plots_are_left_out_and_homes_sold_off_plan_are_not(tmp_path, worth):
    rows = sales()
    for row in rows[600::6]:
        row |= {"built": row["day"].year + 1, "price": row["price"] * worth}

    index, _ = first_index(tmp_path, PLAIN | {"year built": "built"}, rows)

    assert index.get("where") == ({"built_after_sale": {"not": True}} if worth < 1 else None)
    assert load(tmp_path)


@pytest.mark.parametrize("has_own_trend", [False, True])
def test_the_rows_that_lack_a_size_are_weighed_against_it(tmp_path, has_own_trend):
    rows = sales()
    for row in rows[::3]:
        row |= {"sqm": "", "price": row["price"] * (1 + has_own_trend * row["no"] / 1200)}

    index, said = first_index(tmp_path, PLAIN, rows)

    assert "ln(area_sqm)" in index["numeric"]
    assert ("missing" in index, "are left out, as" in said) == (has_own_trend, not has_own_trend)


def test_a_few_contradictions_cost_no_key_and_lose_no_deal(tmp_path):
    rows = [row | {"deed": f"D{row['no'] % 397}"} for row in sales(400)]

    first_index(tmp_path, PLAIN | {"Deed No": "deed"}, rows)

    assert load(tmp_path).sql("select count(distinct record_id) from records").fetchall() == [
        (400,)
    ]


@pytest.mark.parametrize("seed", range(4))
def test_names_of_no_meaning_or_of_sql_change_nothing_but_the_names(tmp_path, seed):
    draw = random.Random(seed)
    nonsense = ["".join(draw.choices("bcdfgjkqvwxz", k=6)) for _ in range(8)]
    keys = ["day", "price", "sqm", "district", "kind", "built", "no", "luck"]
    names = draw.sample(SQL_WORDS.split() + nonsense, len(keys))

    index, _ = first_index(tmp_path, dict(zip(names, keys, strict=True)), sales(600, 2, seed))

    assert {names[2], names[3]} <= columns_of(index) <= {*names[2:5], "age"}
    assert load(tmp_path).sql("select count(date + price::int) from records").fetchall() == [(600,)]


@pytest.mark.parametrize("seed", range(4))
def test_a_few_stray_rows_change_no_model(tmp_path, seed):
    draw, rows = random.Random(seed), sales(400 * (seed + 1), 2, seed)
    faults = [{"day": date(2020, 6, 1) - timedelta(draw.randrange(9000))} for _ in range(4)]
    faults += [{"day": date(2025, 3, 1)}, {"price": 1}, {"price": 10**10}, {"sqm": ""}]
    faults += [{"sqm": 99999}, {"built": 9999}, {"district": "Nowhere"}]
    strays = [draw.choice(rows) | fault for fault in faults]
    columns = PLAIN | {"Bedrooms": "beds", "Year built": "built"}

    clean, _ = first_index(tmp_path / "clean", columns, rows)
    dirty, _ = first_index(tmp_path / "dirty", columns, draw.sample(rows + strays, len(rows) + 11))

    assert dirty == clean | {"start": "2021-Q1"}
