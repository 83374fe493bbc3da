"""Each mistake gets one message with the file, the cause and the fix."""

import shutil

import pytest

from builds import load, shared, write_config, write_csv
from property_indices.common.errors import InputError

SALES = [{"date": "2020-01-15", "price": 100, "area_sqm": 50, "lot_sf": 10, "record_id": "a"}]


def message(folder, **variables):
    with pytest.raises(InputError) as caught:
        load(folder, **variables)
    return str(caught.value)


@pytest.fixture
def folder(tmp_path):
    write_csv(tmp_path / "sales.csv", SALES)
    return tmp_path


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"method": "hedonc"}, "unknown method 'hedonc'. Did you mean 'hedonic'?"),
        ({"method": None}, "the key 'method' is missing"),
        ({"formula": "fischer"}, "formula: 'fischer' is not valid. Did you mean 'fisher'?"),
        (
            {"base": "2016-01"},
            "base: '2016-01' doesn't fit the frequency quarterly. Write it as 2016-Q1",
        ),
        ({"base": "2016-S1"}, "base: '2016-S1' doesn't fit"),
        (
            {"trim": {"colums": ["price"]}},
            "unknown key 'colums' under trim. Did you mean 'columns'?",
        ),
        (
            {"trim": {"columns": ["prise"]}},
            "trim.columns: 'prise' is not valid. Did you mean 'price'?",
        ),
        ({"trim": {"columns": "price", "percentiles": [0.05, 0.95]}}, "such as [1, 99]"),
        (
            {"where": {"lot_sf": {"maxx": 1}}},
            "unknown key 'maxx' under where.lot_sf. Did you mean 'max'?",
        ),
        ({"where": {"lot_sf": {"min": 2, "max": 1}}}, "where.lot_sf: min is above max"),
        ({"where": {"date": {"min": 2016}}}, "must be dates"),
        (
            {"numeric": ["ln(lot_sff)"]},
            "numeric: no records file has the column 'lot_sff'. Did you mean 'lot_sf'?",
        ),
        ({"numeric": ["price_per_sqm"]}, "can't explain the price"),
        ({"by": ["city"]}, "by: no records file has the column 'city'"),
        ({"optional": ["floors"]}, "optional: 'floors' is under neither"),
        ({"min_observations": 0}, "min_observations: 0 is not valid"),
        ({"when_thin": "combine"}, "when_thin: this method has no 'combine'"),
        ({"limits": "dld_publishd_limits"}, "Did you mean 'dld_published_limits'?"),
    ],
)
def test_a_mistake_in_a_definition(folder, keys, expected):
    write_config(folder, indices=[{"id": "homes", "method": "hedonic"} | keys])

    found = message(folder)

    assert "indices.yml: index 'homes': " in found
    assert expected in found


@pytest.mark.parametrize(
    ("document", "expected"),
    [
        ({"indexes": []}, "unknown key 'indexes'. Did you mean 'indices'?"),
        ({"include": ["dubai_comercial"]}, "Did you mean 'dubai_commercial'?"),
        ({"indices": [{"id": "dubai_ofice"}]}, "Did you mean 'dubai_office'?"),
        ({"indices": [{"id": "dubai_office"}] * 2}, "two indices have the id 'dubai_office'"),
        ({"sources": [{"files": "deals/*.csv"}]}, "no file matches 'deals/*.csv'"),
        ({"sources": [{"files": "*.csv"}, {"files": "sales.csv"}]}, "two entries under sources"),
        ({"sources": [{"files": "*", "colums": {}}]}, "Did you mean 'columns'?"),
        ({"sources": [{"files": "*", "columns": {"price": "pryce"}}]}, "Did you mean 'price'?"),
        (
            {"sources": [{"files": "*", "columns": {"city": "town"}}]},
            "sales.csv: there is no column 'town'",
        ),
        ({"sources": [{"files": "*", "constants": {"arms_length": "x"}}]}, "which is not a flag"),
    ],
)
def test_a_mistake_at_the_top_of_the_definitions(folder, document, expected):
    write_config(folder, **document)

    assert expected in message(folder)


@pytest.mark.parametrize(
    ("name", "rows", "expected"),
    [
        ("places", [{"kind": "metro", "lat": 1}], "no column latitude, longitude"),
        ("places", [{"kind": "metor", "latitude": 1, "longitude": 1}], "Did you mean 'metro'?"),
        ("places", [{"kind": "mall", "latitude": 99, "longitude": 1}], "line 2: latitude is 99"),
        ("buildings", [{"community": "a", "building": "b", "floors": "G+4"}], "floors is 'G+4'"),
        (
            "buildings",
            [{"community": "a", "building": "b", "floors": n} for n in (1, 2)],
            "lines 2 and 3",
        ),
        (
            "corrections",
            [{"record_id": "a", "column": "prise", "value": 1}],
            "Did you mean 'price'?",
        ),
        ("corrections", [{"record_id": "a", "column": "price", "value": "x"}], "needs a number"),
        ("corrections", [{"record_id": "a", "column": "", "value": 1}], "a value but no column"),
        ("corrections", [{"record_id": "a", "price": 1}], "every row would withdraw its record"),
        ("corrections", [{"record_id": "a", "column": "price", "new": 1}], "no column 'value'"),
        (
            "suspensions",
            [{"index_id": "dubai_office", "segment": "all", "from": "2016", "until": "2017"}],
            "suspend with no end. Not read: until",
        ),
        ("suspensions", [{"index_id": "dubai_office", "from": "2017", "to": "2016"}], "Swap them"),
    ],
)
def test_a_mistake_in_a_reference_table(folder, name, rows, expected):
    write_csv(folder / "reference" / f"{name}.csv", rows)

    found = message(folder)

    assert found.startswith(f"reference/{name}.csv")
    assert expected in found


def test_a_mistake_in_the_vars(folder):
    assert "as_of: '31/12/2020' is not a date" in message(folder, as_of="31/12/2020")
    assert "Did you mean 'output_dir'?" in message(folder, ouput_dir="x")
    assert "no such file. Check the var config" in message(folder, config="absent.yml")
    assert "no such folder" in message(folder / "absent")


def test_an_empty_folder(tmp_path):
    assert "there is no input in this folder" in message(tmp_path)


def test_a_file_that_is_not_records_shows_its_header_and_a_source_to_start_from(folder):
    write_csv(folder / "deep" / "list.csv", [{"Sale Date": "2020-01-15", "Amount": 1}])

    found = message(folder)

    assert "Its header is: Sale Date, Amount" in found
    assert '- files: "deep/list.csv"\n    columns: {date: "Sale Date", price: "COLUMN"}' in found


def test_the_real_register_of_units_is_not_records(folder):
    shutil.copy(shared("dubai/units_register.csv"), folder)

    assert message(folder).startswith("units_register.csv: this is not a file of records")


def test_a_land_department_file_without_its_price_names_the_column(folder):
    columns = ["transaction_id", "instance_date", "procedure_name_en", "procedure_area"]
    write_csv(folder / "pulse.csv", [dict.fromkeys(columns, 1)])

    assert "dld_pulse_transactions, but lacks the column actual_worth" in message(folder)
