"""Faults in the stock table and in a stock-weighted definition."""

import re
from datetime import date

import pytest

from builds import load, write_config, write_csv
from property_indices.common.errors import InputError

HEADER = "region,city,category,area_sqft,valid_from\n"


def folder(path, stock=None, **keys):
    deal = {"date": "2020-01-05", "price": 9, "area_sqft": 1, "city": "Kano", "category": "office"}
    write_csv(path / "deals.csv", [deal])
    write_config(path, indices=[{"id": "mine", "method": "stock_weighted", **keys}])
    if stock is not None:
        (path / "reference").mkdir()
        (path / "reference" / "stock.csv").write_text(stock)
    return path


@pytest.mark.parametrize("stock", [None, HEADER])
def test_no_stock_is_an_error_that_shows_the_layout(tmp_path, stock):
    with pytest.raises(InputError, match=f"(?s)mine has no stock.*stock.csv.*{HEADER}"):
        load(folder(tmp_path, stock, by=["region"]))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("N,Kano,office,-5,2020-01-01", "line 2: area_sqft is -5"),
        ("N,Kano,office,,2020-01-01", "line 2: area_sqft is missing"),
        ("N,Kano,office,5,2020\nN,KANO,office,6,2020-01-01", "lines 2 and 3 give KANO office two"),
        ("N,Kano,office,5,2020\nS,Kano,retail,6,2020", "lines 2 and 3 put Kano in N and in S"),
    ],
)
def test_a_fault_in_the_stock_table_names_its_line(tmp_path, rows, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load(folder(tmp_path, HEADER + rows))


def test_stock_may_be_in_square_metres_from_a_period(tmp_path):
    stock = "city,category,area_sqm,valid_from\nKano,office,929.0304,2020-Q2"

    rows = load(folder(tmp_path, stock)).sql("select area_sqft, valid_from from stock").fetchall()

    assert rows == [(pytest.approx(10_000), date(2020, 4, 1))]


@pytest.mark.parametrize("key", ["by", "pool_by"])
def test_cells_group_only_by_what_the_stock_is_known_by(tmp_path, key):
    with pytest.raises(InputError, match=r"stock is not known by 'regoin'.*region"):
        load(folder(tmp_path, HEADER + "N,Kano,office,5,2020", **{key: ["regoin"]}))
