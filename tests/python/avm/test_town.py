"""One build of the synthetic town, with the loan book that a lender might have."""

import shutil

import duckdb
import numpy as np
import pandas as pd
import pytest

from avm.town import DERIVE, INDEX, LUCK, OWN, SOURCE, VALUED_ON, sales_and_book
from builds import build, write_config, write_csv

pytestmark = pytest.mark.slow

EARLIER = {"date": "2021-05-05", "value": 400_000}
ODD = {
    "plain": {},
    "twin": {},
    "priced": EARLIER,
    "castle": {"Floor Space": 2000},
    "priced castle": EARLIER | {"Floor Space": 2000},
    "remote": {"latitude": 50.5},
    "warehouse": {"Kind": "warehouse"},
    "spelt out": {"Kind": " HOUSE"},
    "dollars": EARLIER | {"value": "$400,000"},
    "no size": {"Floor Space": None},
    "bare": dict.fromkeys(["Floor Space", "Kind", "built", "latitude"]),
    "slip": EARLIER | {"value": 4_000_000},
    "ancient": EARLIER | {"date": "1999-01-01"},
    "fresh": EARLIER | {"date": "2023-10-20"},
    "unvalued": {"index_id": "plain"},
}
SCENARIOS = [
    {"scenario": "crash", "index_id": "homes", "segment": "", "change_pct": -20},
    {"scenario": "Crash", "index_id": "HOMES", "segment": "community = west", "change_pct": -50},
    {"scenario": "dip", "index_id": "", "segment": "", "change_pct": -10},
]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The index `then` has only the sales up to the day, and has them and its book backwards."""
    work = tmp_path_factory.mktemp("town")
    folder = work / "input"
    sales, book = sales_and_book()
    is_later = sales["Sold On"] > VALUED_ON
    sales.loc[is_later, "price"] *= 1.3
    usual = {"Floor Space": 90, "Kind": "H", "built": 1990, "garden": 0, "community": "East"}
    usual |= {"latitude": 50.05, "longitude": 8.07, "index_id": "homes"}
    odd = pd.DataFrame([usual | {"property_id": name} | keys for name, keys in ODD.items()])
    blind = book[:600].assign(index_id="homes", latitude=None, date=None, value=None)
    holdings = [
        book.assign(index_id="homes", part="book"),
        blind.assign(part="blind"),
        odd.assign(part="odd"),
        book[::-1].assign(index_id="then", part="then"),
        book[:50].assign(index_id="plain", part="plain"),
    ]
    write_csv(folder / "reference" / "scenarios.csv", SCENARIOS)
    held = pd.concat(holdings)
    held.drop(columns="garden").to_csv(folder / "reference" / "holdings.csv", index=False)
    gardens = held[["property_id", "garden"]].drop_duplicates()
    gardens.to_csv(folder / "reference" / "gardens.csv", index=False)
    markets = [sales.assign(market="a"), sales[~is_later][::-1].assign(market="b")]
    pd.concat(markets).drop(columns="garden").to_csv(folder / "sales.csv", index=False)
    indices = [
        INDEX | {"id": "homes", "by": ["community"], "where": {"market": "a"}},
        INDEX | {"id": "then", "by": ["community"], "where": {"market": "b"}},
        INDEX | {"id": "plain", "where": {"market": "a"}, "valuation": False},
    ]
    write_config(
        folder,
        synthetic=True,
        sources=[SOURCE | {"files": "sales.csv"}],
        joins=[{"file": "reference/gardens.csv", "keys": ["property_id"]}],
        derive=DERIVE,
        indices=indices,
    )
    return build(work, revalue_to=VALUED_ON)


def part(built, name):
    query = "select *, attributes['sold']::double as sold, attributes['community'] as community "
    rows = built.frame(f"{query} from revaluations where attributes['part'] = ?", name)
    return rows.set_index("property_id").sort_index()


def error(rows, column):
    return np.sqrt(np.mean(np.log(rows[column] / rows.sold) ** 2))


def covered(rows):
    return rows.sold.between(rows.property_low, rows.property_high).mean()


def test_the_model_misses_little_but_what_no_variable_tells(built):
    rows = part(built, "then").dropna(subset="modelled_value")
    floor = np.hypot(OWN, LUCK)

    assert len(rows) > 2970
    assert error(rows, "modelled_value") < 1.12 * floor
    # Its level rests on the 35 or so sales of the last period: this is two standard errors.
    assert (rows.modelled_value / rows.sold).median() == pytest.approx(1, abs=2 * floor / 35**0.5)
    # Trees that had seen a home's own sale would get under the floor.
    assert error(rows[rows.value.notna()], "modelled_value") > floor


def test_the_blend_beats_both_values_and_the_ranges_hold(built):
    rows = part(built, "then")
    blended, modelled = rows[rows.basis == "blended"], rows[rows.basis == "modelled"]
    errors = [error(blended, f"{kind}_value") for kind in ("estimated", "indexed", "modelled")]

    assert (blended.value.count(), modelled.value.count()) == (len(blended), 0)
    assert errors == sorted(errors)
    assert (covered(blended), covered(modelled)) == pytest.approx((0.95, 0.95), abs=0.025)
    assert (modelled.period == "2023-Q4").all()
    assert modelled.ltv.to_numpy() == pytest.approx(modelled.balance / modelled.modelled_value)


def test_neither_later_sales_nor_the_order_of_rows_move_a_modelled_value(built):
    assert part(built, "book").modelled_value.equals(part(built, "then").modelled_value)


def test_a_home_that_lacks_a_variable_gets_a_range_that_allows_for_it(built):
    blind = part(built, "blind").dropna(subset="estimated_value")
    odd = part(built, "odd")
    width = odd.property_high / odd.property_low

    assert blind.note.str.contains("without its coordinates").all()
    assert covered(blind) == pytest.approx(0.95, abs=0.035)
    assert np.log(width["no size"]) > 1.3 * np.log(width["plain"])


@pytest.mark.parametrize(
    ("name", "basis", "note"),
    [
        ("priced", "blended", "The interval covers"),
        ("castle", "", "Not revalued: date is blank. No modelled value: its area_sqm is beyond"),
        ("priced castle", "indexed", "No modelled value: its area_sqm is beyond"),
        ("remote", "", "it lies far from every sale"),
        ("warehouse", "", "its category is that of next to no sale"),
        ("dollars", "indexed", "its currency is that of next to no sale"),
        ("bare", "", "it lacks most variables"),
        ("slip", "modelled", "too far from the model's"),
        ("ancient", "modelled", "No indexed value: none of its series has a value in both 1999-Q1"),
        ("fresh", "indexed", ""),
        ("unvalued", "", "Not revalued: date is blank."),
    ],
)
def test_an_odd_holding_takes_the_basis_that_can_be_trusted(built, name, basis, note):
    row = part(built, "odd").fillna({"basis": ""}).loc[name]

    assert row.basis == basis
    assert note in row.note
    assert np.isnan(row.estimated_value) == (not basis)
    if basis in ("indexed", "modelled"):
        assert row.estimated_value == row[f"{basis}_value"]


def test_like_homes_get_one_value_at_their_age_on_the_day(built):
    odd = part(built, "odd")
    # The hill adds 0.02 there.
    planted = np.exp(9.02 + 0.8 * np.log(90) + 0.2 + 0.02 * 15 - 0.003 * 33)

    assert odd.modelled_value[["plain", "twin", "spelt out", "priced", "ancient"]].nunique() == 1
    assert odd.modelled_value["plain"] == pytest.approx(planted, rel=0.1)


def test_accuracy_is_the_ratio_study_of_held_out_sales_and_true_of_the_book(built):
    table = built.frame("from valuation_accuracy where index_id = 'then'")
    table = table.set_index(["segment", "basis"])
    tested = built.frame("from main_work.int_avm_values where index_key = 2 and line is null")
    ratios, book = tested.modelled_value / tested.price, part(built, "then")
    row = table.loc["all", "modelled"]

    assert (len(table), row.sales) == (9, 1000)
    assert table.sales[:, "modelled"].sum() == 2000
    assert row.share_within_10_pct == ratios.between(0.9, 1.1).mean()
    assert row.median_ratio == pytest.approx(ratios.median())
    assert row.cod == pytest.approx(100 * (ratios - ratios.median()).abs().mean() / ratios.median())
    assert row.prd == pytest.approx(
        ratios.mean() * tested.price.sum() / tested.modelled_value.sum()
    )
    for basis, column in [("modelled", "modelled_value"), ("blended", "estimated_value")]:
        rows = book[book.basis == "blended"]
        found = (rows[column] / rows.sold - 1).abs().median()
        assert table.median_absolute_error["all", basis] == pytest.approx(found, rel=0.15)


def test_a_scenario_moves_each_holding_by_its_own_segment(built):
    rows = built.frame("select *, attributes['community'] as community from revaluations")
    table = built.frame("from revaluation_scenarios where index_id is null")
    table = table.set_index(["scenario", "ltv_band"])
    crash = np.select([rows.index_id != "homes", rows.community == "West"], [1, 0.5], 0.8)

    assert set(rows.basis[rows.index_id == "plain"].dropna()) == {"indexed"}
    assert table.holdings[:, "all"].to_dict() == {"crash": len(rows), "dip": len(rows)}
    assert table.estimated_value[:, "all"].tolist() == pytest.approx(
        [(rows.estimated_value * crash).sum(), 0.9 * rows.estimated_value.sum()]
    )
    assert table.holdings["crash", "over 100%"] == (rows.ltv / crash > 1).sum()


def test_the_new_tables_are_exported_and_stay_private(built):
    current = built.output_dir / "current"

    assert (current / "valuation_accuracy.csv").exists()
    assert (current / "revaluation_scenarios.parquet").exists()
    assert not list((current / "public").glob("*valuation*"))


def test_the_gates_find_a_stress_that_misses_and_a_book_that_is_unlike_the_sales(built, tmp_path):
    shutil.copytree(built.output_dir, tmp_path / "output")
    with duckdb.connect(tmp_path / "output" / "indices.duckdb") as warehouse:
        warehouse.execute(
            "update main_input.scenarios set segment = 'community=Wset', "
            "segment_key = 'community=wset' where segment_key != 'all';"
            "update main_work.int_avm_values set obstacle = 'it is odd' where index_key = 2"
        )
    gates = ("scenarios_name_real_segments", "holdings_find_their_series")

    log = build(
        tmp_path, "test", "--select", *gates, ok=False, data_dir=".", methods=["hedonic"]
    ).log

    assert "no modelled value" not in built.log
    assert "scenarios.csv, line 3: index homes has no segment community=Wset." in log
    assert (
        "then has no modelled value for 3000 of its 3000 holdings. The commonest cause: it" in log
    )
