from datetime import date, timedelta

import pytest

from builds import load, write_config, write_csv
from property_indices.common.errors import InputError
from property_indices.definitions.catalogue import parse_definition


def loaded(folder, cpi=None, **keys):
    write_csv(folder / "sales.csv", [{"date": "2020-01-05", "price": 100}])
    write_config(folder, indices=[{"id": "homes", "method": "hedonic", **keys}])
    if cpi:
        rows = [{"date": day, "value": value} for day, value in cpi.items()]
        write_csv(folder / "reference" / "cpi.csv", rows)
    return load(folder)


@pytest.mark.parametrize(
    ("cpi", "means"),
    [
        ({"2020-01": 1, "2020-02": 2, "2020-03": 6, "2020-04": 9}, [3]),
        ({"2020-01-31": 1, "2020-02-29": "", "2020-03-31": 6}, []),
        ({"2020-Q1": 5, "2020-Q2": 7}, [5, 7]),
        ({"2020-03-31": 5, "2020-06-30": 7}, [5, 7]),
        # Daily values that stop in the middle of June.
        ({date(2020, 1, 1) + timedelta(day): 1 + day for day in range(165)}, [46]),
    ],
)
def test_a_deflator_is_averaged_over_the_periods_that_it_wholly_covers(tmp_path, cpi, means):
    tables = loaded(tmp_path, cpi, deflator="CPI")

    found = tables.sql("select deflator from deflators order by period_no").fetchall()

    assert [mean for (mean,) in found] == means


@pytest.mark.parametrize(
    ("cpi", "message"),
    [
        (None, "index 'homes': deflator: there is no file reference/cpi.csv"),
        ({"2020-01": 1, "2020-02": -0.4}, "cpi.csv, line 3: value is -0.4"),
        ({"2020-01-01": 1, "2021-01-01": 2}, "every 12 months, and index 'homes' is quarterly"),
    ],
)
def test_a_bad_deflator_is_named(tmp_path, cpi, message):
    with pytest.raises(InputError, match=message):
        loaded(tmp_path, cpi, deflator="cpi")


def test_holdings_need_their_four_columns(tmp_path):
    write_csv(tmp_path / "reference" / "holdings.csv", [{"property_id": 1, "date": "2020-01-05"}])

    with pytest.raises(InputError, match=r"holdings\.csv: there is no column index_id, value"):
        loaded(tmp_path)


@pytest.mark.parametrize("method", ["hedonic", "median", "repeat_sales", "spar", "stock_weighted"])
def test_a_method_with_standard_errors_takes_the_model(method):
    keys = {"id": "homes", "method": method, "when_thin": ["model", "carry"]}

    assert parse_definition(keys, "indices.yml").when_thin == ["model", "carry"]


def test_an_index_that_asks_for_no_analysis_has_no_variant(tmp_path):
    assert loaded(tmp_path).sql("select index_id from indices").fetchall() == [("homes",)]
