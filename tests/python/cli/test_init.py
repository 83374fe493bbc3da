import shutil
from datetime import date

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from openpyxl import Workbook

from builds import ROOT, load, shared
from cli.commands import invoke
from cli.spreadsheets import DISTRICTS, TUTORIAL, sales, save, table
from property_indices.common.errors import InputError
from property_indices.reading.documents import read_yaml

PLAIN = {"date": "day", "price": "price", "size_sqm": "sqm", "district": "district"}


def init(folder):
    """Run it, and check that the loader takes what it wrote."""
    said = invoke("init", folder).output
    with load(folder) as connection:
        [(rows, priced)] = connection.sql("select count(*), count(price) from records").fetchall()
    assert priced > 0.9 * rows > 0
    return read_yaml(folder / "indices.yml", "indices.yml"), said


def init_one(folder, columns, rows=None, **dialect):
    save(folder / "sales.csv", table(rows or sales(), columns), **dialect)
    config, _ = init(folder)
    return config["sources"][0]["columns"], config["indices"][0]


def test_the_tutorials_spreadsheet(tmp_path):
    columns, index = init_one(tmp_path, TUTORIAL)

    assert (tmp_path / "sales.csv").read_bytes() == (
        ROOT / "examples" / "synthetic_sales.csv"
    ).read_bytes()
    assert columns == {
        "date": "sold on",
        "price": "sale price",
        "area_sqm": "floor area (m²)",
        "record_id": "ref",
        "community": "district",
        "category": "type",
    }
    # The planted prices don't depend on the bedrooms.
    assert (index["numeric"], index["missing"]) == (["ln(area_sqm)", "age"], "indicator")
    assert not index.keys() & {"trim", "outliers", "bulk", "where"}


def test_ids_coordinates_dates_and_what_comes_from_the_price_are_no_variables(tmp_path):
    columns, index = init_one(
        tmp_path,
        {
            "Unnamed: 0": "no",
            "id": lambda row: 7_000_000 + row["no"] % 1150,
            "ListDate": lambda row: date(2020, 1, 1 + row["no"] % 28),
            "CloseDate": lambda row: f"{row['day']:%m/%d/%Y}",
            "ListPrice": lambda row: row["price"] + 9000,
            "ClosePrice": lambda row: f"${row['price']:,}",
            "sqft_lot": lambda row: 2000 + int(9000 * row["luck"]),
            "sqft_living": lambda row: round(row["sqm"] * 10.764),
            "living_m2": "sqm",
            "zipcode": lambda row: 98101 + list(DISTRICTS).index(row["district"]),
            "lat": lambda row: 47.5 + row["luck"] / 10,
            "long": lambda row: -122.3 + row["no"] % 17 / 100,
            "x7": lambda row: round(row["price"] * 0.015),
            "x8": lambda row: round(row["price"] / row["sqm"]),
            "tier": lambda row: "top" if row["price"] > 400_000 else "rest",
            "Yr Sold": lambda row: row["day"].year,
            "rate": lambda row: 3 + row["day"].month / 4,
            "yr_renovated": lambda row: 1990 + row["no"] % 30 if row["luck"] < 0.1 else 0,
            "Agent": lambda row: "ABC"[row["no"] % 3],
            "No. of bedrooms": "beds",
        },
    )

    assert (columns["date"], columns["price"]) == ("closedate", "closeprice")
    assert columns["community"] == "zipcode"
    assert "record_id" not in columns or columns["record_id"] != "id"
    assert index["numeric"] == ["ln(area_sqft)"]
    assert index.get("categorical", index.get("by")) == ["community"]


@pytest.mark.parametrize(
    ("values", "role"),
    [
        (lambda row: row["sqm"], "area_sqm"),
        (lambda row: round(row["sqm"] * 10.764), "area_sqft"),
        (lambda row: 11 * (1 + list(DISTRICTS).index(row["district"])), "community"),
    ],
)
def test_a_column_called_area_is_told_by_its_values(tmp_path, values, role):
    columns, _ = init_one(tmp_path, {"date": "day", "price": "price", "area": values, "b": "beds"})

    assert [name for name, given in columns.items() if given == "area"] == [role]
    assert ("unit is guessed" in (tmp_path / "indices.yml").read_text()) == (role != "community")


def test_an_area_that_is_written_with_its_unit_is_used(tmp_path):
    _, index = init_one(tmp_path, PLAIN | {"size": lambda row: f"{row['sqm']} sqm"})

    assert index["numeric"] == ["ln(area_sqm)"]


def test_an_area_that_is_written_in_words_is_flagged(tmp_path):
    _, index = init_one(tmp_path, PLAIN | {"size_sqm": lambda row: f"{row['sqm']} or so"})

    written = (tmp_path / "indices.yml").read_text()
    assert "numeric" not in index
    assert "Check: no floor area is used" in written


def test_a_german_export(tmp_path):
    shape = {
        "Kaufdatum": lambda row: f"{row['day']:%d.%m.%Y}",
        "Kaufpreis": lambda row: f"{row['price']:,} €".replace(",", "."),
        "Wohnfläche": lambda row: f"{row['sqm']},5",
        "Stadtteil": "district",
        "Baujahr": "built",
    }
    columns, index = init_one(tmp_path, shape, delimiter=";", encoding="cp1252")

    assert columns == {
        "date": "kaufdatum",
        "price": "kaufpreis",
        "area_sqm": "wohnfläche",
        "community": "stadtteil",
    }
    assert index["numeric"] == ["ln(area_sqm)", "age"]


def test_an_arabic_workbook_with_a_title(tmp_path):
    shape = {"تاريخ البيع": "day", "السعر": "price", "المساحة": "sqm", "المنطقة": "district"}
    book = Workbook()
    for line in [["مبيعات"], [], *table(sales(), shape)]:
        book.active.append(line)
    book.save(tmp_path / "مبيعات.xlsx")

    config, _ = init(tmp_path)

    assert list(config["sources"][0]["columns"].values()) == list(shape)
    assert list(config["sources"][0]["columns"]) == ["date", "price", "area_sqm", "community"]


def test_unknown_names_in_parquet_are_guessed_from_values_and_flagged(tmp_path):
    rows = sales()
    keys = {"päivä": "day", "hinta": "price", "koko": "sqm", "alue": "district"}
    columns = {name: [row[key] for row in rows] for name, key in keys.items()}
    pq.write_table(pa.table(columns | {"kuvat": [[1]] * len(rows)}), tmp_path / "kaupat.parquet")

    config, said = init(tmp_path)

    assert config["sources"][0]["columns"] == {"date": "päivä", "price": "hinta"}
    assert (config["indices"][0]["numeric"], config["indices"][0]["categorical"]) == (
        ["ln(koko)"],
        ["alue"],
    )
    assert "marked Check" in said


def test_users_text_stays_text(tmp_path):
    names = ['a: "b" #c', "{{ x }}", "no", "[1], *y", "it's\\"]
    shape = PLAIN | {
        name: lambda row, at=at: "pqr"[row["no"] // (at + 2) % 3] for at, name in enumerate(names)
    }
    shape["price"] = lambda row: row["price"] * 1.1 ** sum(row["no"] // n % 3 for n in range(2, 7))
    save(tmp_path / "[x] it's: #1\n.csv", table(sales(), shape))
    save(tmp_path / "odd\nindices: [].csv", [["a", "b"], ["c", "d"]])

    config, _ = init(tmp_path)

    assert set(config["indices"][0]["categorical"]) >= set(names)


@pytest.mark.parametrize(
    ("count", "years", "frequency", "window"),
    [
        (26_000, 2, "monthly", None),
        (560, 4, "quarterly", 5),
        (300, 4, "half_yearly", 5),
        (80, 4, "annual", 4),
        (60, 1, "quarterly", 4),
    ],
)
def test_the_frequency_is_one_that_the_records_carry(tmp_path, count, years, frequency, window):
    _, index = init_one(tmp_path, PLAIN, sales(count, years))

    assert (index["frequency"], index.get("window")) == (frequency, window)


def test_stray_dates_nominal_prices_and_a_second_currency_are_kept_out(tmp_path):
    rows = sales()
    rows[0]["day"] = date(1970, 1, 1)
    for row in rows[5::6]:
        row["price"] = 1
    shape = PLAIN | {"currency": lambda row: "USD" if row["luck"] < 0.1 else "EUR"}

    _, index = init_one(tmp_path, shape, rows)

    assert index["start"] == "2021-Q1"
    assert index["where"] == {"currency": {"not": ["USD"]}, "price": {"min": 10_000}}


def test_sales_and_rents_get_an_index_each(tmp_path):
    shape = PLAIN | {"Status": lambda row: "Let" if row["no"] % 2 else "Sold"}
    save(tmp_path / "deals.csv", table(sales(), shape))

    config, _ = init(tmp_path)

    assert config["sources"][0]["values"] == {"deal": {"sold": "sale", "let": "rent"}}
    assert [index.get("where") for index in config["indices"]] == [None, {"deal": "rent"}]


def test_dates_and_prices_alone_give_a_median_that_says_what_it_is(tmp_path):
    _, index = init_one(tmp_path, {"date": "day", "price": "price"})

    assert (index["method"], index["per"]) == ("median", "property")
    assert "not mix-adjusted" in (tmp_path / "indices.yml").read_text()


def test_row_numbers_that_restart_in_each_file_merge_no_deals(tmp_path):
    for seed in (1, 2):
        save(tmp_path / f"{seed}.csv", table(sales(seed=seed), PLAIN | {"No": "no"}))

    config, _ = init(tmp_path)

    [source] = config["sources"]
    assert source["files"] == "*.csv"
    assert "record_id" not in source["columns"]


def test_files_that_hold_no_deals_are_left_out_with_a_comment(tmp_path):
    save(tmp_path / "sales.csv", table(sales(), PLAIN))
    months = [date(2021 + at // 12, at % 12 + 1, 1) for at in range(24)]
    others = {
        "averages.csv": [["month", "price"], *([day, 300_000] for day in months)],
        "expenses.csv": table(sales(40), {"date": "day", "amount": "price"}),
        "staff.csv": [["name", "phone"], ["A", "555 0100"]],
        "empty.csv": [],
        "headless.csv": table(sales(40), PLAIN)[1:],
    }
    for name, lines in others.items():
        save(tmp_path / name, lines)

    config, said = init(tmp_path)

    assert [source["files"] for source in config["sources"]] == ["sales.csv"]
    for name in others:
        assert f"Left out {name}" in said
        assert f"# Left out {name}" in (tmp_path / "indices.yml").read_text()


@pytest.mark.parametrize(
    ("change", "line"),
    [
        (
            {"date": lambda row: f"{row['no'] % 12 + 1}/{row['day']:%m/%Y}"},
            'date_format: "%d/%m/%Y"',
        ),
        ({"price": lambda row: f"{row['sqm'] + 100}.500"}, 'decimal: ","'),
    ],
)
def test_an_ambiguous_file_is_left_for_the_user_to_settle(tmp_path, change, line):
    save(tmp_path / "sales.csv", table(sales(), PLAIN | change))
    key, config = line.partition(":")[0], tmp_path / "indices.yml"

    said = invoke("init", tmp_path).output

    assert "ambiguous" in said
    assert key in said
    with pytest.raises(InputError, match=key):
        load(tmp_path)
    config.write_text(config.read_text().replace(f"# {line}\n", f"{line}\n"))
    assert load(tmp_path).sql("select count(date + price::int) from records").fetchall() == [
        (1200,)
    ]


def test_a_later_file_of_the_same_kind_is_read_too(tmp_path):
    save(tmp_path / "by [month]" / "first.csv", table(sales(300), PLAIN))
    init(tmp_path)
    save(tmp_path / "by [month]" / "second.csv", table(sales(50, seed=2), PLAIN))

    assert load(tmp_path).sql("select count(*) from records").fetchall() == [(350,)]


def test_it_never_overwrites(tmp_path):
    save(tmp_path / "sales.csv", table(sales(), PLAIN))
    (tmp_path / "Indices.yaml").write_text("# mine")

    assert "never overwrites" in invoke("init", tmp_path, code=1).stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["Indices.yaml", "sales.csv"]


def test_a_folder_with_no_deals_gets_no_file(tmp_path):
    save(tmp_path / "staff.csv", [["name", "phone"], ["A", "555 0100"]])

    assert "staff.csv: no column holds dates" in invoke("init", tmp_path, code=1).stderr
    assert not (tmp_path / "indices.yml").exists()


def test_thin_land_department_files_get_the_shipped_indices_by_the_year(tmp_path):
    shutil.copytree(shared("dubai/input/pulse"), tmp_path / "pulse")

    config, _ = init(tmp_path)

    indices = {index["id"]: index for index in config["indices"]}
    assert all(index_id.startswith("dubai_") for index_id in indices)
    assert indices["dubai_office"]["frequency"] == "annual"
    assert "columns" not in config["sources"][0]


def test_the_samples_markets_go_to_their_families_at_the_shipped_frequency(tmp_path):
    shutil.copytree(ROOT / "sample", tmp_path / "data", ignore=shutil.ignore_patterns("*.yml"))

    config, _ = init(tmp_path / "data")

    assert config["include"] == ["nigeria", "cyprus"]
    assert {"id": "dubai_office"} in config["indices"]
    assert "prices" not in [index["id"] for index in config["indices"]]
