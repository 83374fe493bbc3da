"""A book of Seattle's homes, revalued to the year in which they were in fact sold again."""

import numpy as np
import pandas as pd
import pytest

from builds import build, shared, write_config

pytestmark = pytest.mark.slow

HEDONIC = {"method": "hedonic", "frequency": "annual", "numeric": ["ln(area_sqft)"]}


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    """The resales of 2015 are held out of the records, and their earlier sales are the loans."""
    work = tmp_path_factory.mktemp("loans")
    sales = pd.read_csv(shared("seattle/seattle_sales.csv.gz"), dtype={"pinx": str})
    sales = sales.rename(
        columns={"sale_date": "date", "sale_price": "price", "tot_sf": "area_sqft"}
        | {"pinx": "property_id", "use_type": "category"}
    ).sort_values(["date", "price"])
    before = sales.groupby("property_id")[["date", "price"]].shift()
    is_held_out = sales.date.str.startswith("2015") & (before.date.fillna("9") < "2015")
    held = sales[is_held_out]
    loans = pd.DataFrame(
        {
            "Loan No": [f"{number:05}" for number in range(len(held))],
            "property_id": held.property_id,
            "index_id": "homes",
            "date": before.date[is_held_out],
            "value": before.price[is_held_out],
            "balance": 0.9 * before.price[is_held_out],
            "category": held.category,
            "sold for": held.price,
        }
    )
    odd = loans.head(4).assign(
        **{"Loan No": ["typo", "unread", "late", "lost"]},
        category=["twonhouse", "sfr", "sfr", "sfr"],
        balance=[1, "lots", 1, 1],
        date=["2012-01-01", "2012-01-01", "2016-02-01", "2012-01-01"],
        index_id=["homes", "homes", "homes", "hones"],
    )
    anonymous = loans.assign(index_id="anonymous")
    folder = work / "input"
    (folder / "reference").mkdir(parents=True)
    pd.concat([loans, odd, anonymous]).to_csv(folder / "reference" / "holdings.csv", index=False)
    columns = ["date", "price", "area_sqft", "category"]
    kept = sales[~is_held_out]
    kept[[*columns, "property_id"]].assign(market="a").to_csv(folder / "a.csv", index=False)
    kept[columns].assign(market="b").to_csv(folder / "b.csv", index=False)
    indices = [
        HEDONIC | {"id": "homes", "by": ["category"], "where": {"market": "a"}},
        HEDONIC | {"id": "anonymous", "where": {"market": "b"}},
    ]
    write_config(folder, indices=indices)
    built = build(work, revalue_to="2015-06-30")
    rows = built.frame(
        "select *, attributes['loan no'] as loan, attributes['sold for']::double as sold "
        "from revaluations order by line"
    )
    return built, rows


def share_within(rows):
    return rows.sold.between(rows.property_low, rows.property_high).mean()


def test_the_range_holds_nineteen_in_twenty_of_the_held_out_prices(book):
    _, rows = book
    homes = rows[(rows.index_id == "homes") & rows.loan.str.isdigit()]
    anonymous = rows[rows.index_id == "anonymous"]

    print(len(homes), share_within(homes), share_within(anonymous))
    assert len(homes) > 1000
    assert 0.92 <= share_within(homes) <= 0.98
    assert share_within(anonymous) >= 0.92
    assert anonymous.note.str.contains("like properties").all()


def test_a_loan_keeps_its_columns_and_is_carried_to_the_chosen_period(book):
    built, rows = book
    loan = rows.iloc[0]
    values = built.series("homes", loan.segment).index_value

    value = loan.value * values["2015"] / values[str(loan.date.year)]

    assert (loan.loan, loan.period) == ("00000", "2015")
    assert loan.attributes.keys() == {"loan no", "balance", "category", "sold for"}
    assert (loan.estimated_value, loan.ltv) == pytest.approx((value, 0.9 * loan.value / value))


def test_what_is_amiss_is_in_the_note_and_the_warnings(book):
    built, rows = book
    odd = rows[rows.loan.str.isalpha()].set_index("loan")

    assert odd.segment["typo"] == "all"
    assert odd.note["typo"].startswith("The index has no segment category=twonhouse.")
    assert "index homes has no segment category=twonhouse, so 1 holding follows" in built.log
    assert odd.note["unread"].endswith("No LTV: balance is lots.")
    assert odd.estimated_value["unread"] > 0
    assert odd.note["late"].startswith("It keeps its own value, since it is dated after 2015,")
    assert odd.estimated_value["late"] == odd.value["late"]
    assert "no index of the id hones is built" in built.log


def test_the_summary_totals_the_book_and_its_bands(book):
    built, rows = book
    summary = built.frame("select * from revaluation_summary where index_id is null")
    summary = summary.set_index("ltv_band")
    rated = rows.dropna(subset="ltv")

    bands = pd.cut(rated.ltv, [-1, 0.5, 0.6, 0.7, 0.8, 0.9, 1, np.inf]).value_counts(sort=False)

    assert summary.holdings.tolist() == [len(rows), *bands[bands > 0], 1, 1]
    assert summary.estimated_value["all"] == pytest.approx(rows.estimated_value.sum())
    assert summary.ltv["all"] == pytest.approx(rated.balance.sum() / rated.estimated_value.sum())
    assert 0.7 < summary.ltv["70% to 80%"] <= 0.8
