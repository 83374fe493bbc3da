"""The shortest definitions on real sales, as they are and with faults planted in them."""

import shutil

import numpy as np
import pandas as pd
import pytest

from builds import build, shared, write_config

pytestmark = pytest.mark.slow

NUMERIC = ["ln(area_sqft)", "ln(lot_sf)", "baths"]
METHODS = {
    "hedonic": {
        "method": "hedonic",
        "numeric": [*NUMERIC, "bldg_grade", "age"],
        "categorical": ["area"],
    },
    "resales": {"method": "repeat_sales"},
    "median": {"method": "median"},
}
NAMES = dict(sale_date="date", sale_price="price", tot_sf="area_sqft", pinx="property_id")


def seattle():
    sales = pd.read_csv(shared("seattle/seattle_sales.csv.gz")).rename(columns=NAMES)
    sales["record_id"] = sales.pop("sale_id")
    draw = np.random.default_rng(0).random(len(sales))
    dirty = sales.astype({"price": float})
    dirty.loc[draw < 0.01, "price"] = 1
    dirty.loc[(draw >= 0.01) & (draw < 0.015), "price"] *= 10
    dirty.loc[(draw >= 0.015) & (draw < 0.02), "price"] /= 10
    planted = dirty.index[draw < 0.02]
    dirty.loc[planted[:2], ["price", "age"]] = 500_000, 9999
    dirty.loc[planted[:2], "property_id"] = None
    dirty.loc[planted[2:4], "date"] = "2001-03-01", "2019-02-01"
    rest = sales.drop(planted)
    for name, is_named in (("0", draw > 0.97), ("UNKNOWN", (draw > 0.94) & (draw <= 0.97))):
        dirty.loc[is_named, "property_id"] = name
        rest.loc[is_named[rest.index], "property_id"] = None
    lost = sales.assign(
        bldg_grade=sales.bldg_grade.where(sales.date < "2016", 0),
        age=sales.age.mask((sales.date >= "2015") & (sales.age <= 1)),
    )
    return {"clean": sales, "dirty": dirty, "rest": rest, "lost": lost}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("real") / "input"
    shutil.copytree(shared("registries/ireland"), folder, copy_function=shutil.copyfile)
    folder.chmod(0o755)
    for market, sales in seattle().items():
        sales.assign(market=market).to_parquet(folder / f"{market}.parquet")
    irish = {"method": "hedonic", "frequency": "monthly", "categorical": ["region", "is_new"]}
    cases = [(market, *item) for market in ("clean", "dirty", "rest") for item in METHODS.items()]
    cases += [
        ("lost", "hedonic", METHODS["hedonic"]),
        ("clean", "fewer", METHODS["hedonic"] | {"numeric": NUMERIC}),
        ("ireland", "hedonic", irish),
        ("ireland", "textbook", irish | {"screen": False}),
    ]
    indices = [
        keys | {"id": f"{market}_{name}", "where": {"market": market}}
        for market, name, keys in cases
    ]
    write_config(folder, indices=indices)
    return build(folder.parent)


@pytest.mark.parametrize(
    ("planted", "without"),
    [*((f"dirty_{name}", f"rest_{name}") for name in METHODS), ("lost_hedonic", "clean_fewer")],
)
def test_planted_faults_leave_seattle_as_it_is_without_them(built, planted, without):
    found, expected = (100 * np.log(built.series(one).index_value) for one in (planted, without))

    assert found.to_dict() == pytest.approx(expected.to_dict(), abs=0.7)


def test_untouched_seattle_loses_under_one_percent(built):
    lost = built.rows(
        "select index_id, sum(record_count) from audit_summary where index_id like 'clean%' "
        "and reason not in ('out_of_scope', 'unpaired') group by all"
    )

    assert len(lost) == 4
    assert max(count for _, count in lost) < 0.01 * 43_313


def test_seattles_repeat_sales_end_near_its_hedonic_index(built):
    resales, hedonic = (built.series(f"clean_{name}") for name in ("resales", "hedonic"))

    assert resales.index_value["2016-Q4"] == pytest.approx(hedonic.index_value["2016-Q4"], abs=8)


def test_irelands_bulk_sales_do_not_move_december_2013(built):
    assert abs(built.series("ireland_hedonic").change_pct["2013-12"]) < 5


def test_without_the_screen_the_review_puts_irelands_bulk_sale_first(built):
    assert built.rows(
        "select kind, label, records from index_movers "
        "where index_id = 'ireland_textbook' and period = '2013-12' and rank = 1"
    ) == [("date_and_price", "9,080 on 2013-12-20", 268)]
