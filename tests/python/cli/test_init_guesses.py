"""`init` tests its guesses on the rows. The rows are synthetic, and some headers are real."""

from datetime import timedelta

import pytest

from builds import load
from cli.commands import invoke
from cli.spreadsheets import DISTRICTS, sales, save, table
from property_indices.reading.documents import read_yaml

PLAIN = {"date": "day", "price": "price", "size_sqm": "sqm", "district": "district", "type": "kind"}


def init(folder, columns, rows=None):
    save(folder / "sales.csv", table(rows or sales(), columns))
    said = invoke("init", folder).output
    config = read_yaml(folder / "indices.yml", "indices.yml")
    return config["sources"][0], config["indices"], said


def loaded(folder, columns):
    return load(folder).sql(f"select {columns} from records order by line").fetchall()


def place(row):
    return list(DISTRICTS).index(row["district"])


@pytest.mark.parametrize(
    "columns",
    [
        {"Yr Sold": lambda r: r["day"].year, "Mo Sold": lambda r: r["day"].month},
        {"Sale Year": lambda r: r["day"].year, "Month": lambda r: f"{r['day']:%B}"},
        {"계약년월": lambda r: f"{r['day']:%Y%m}", "계약일": lambda r: r["day"].day},
        {"交易年月日": lambda r: f"{r['day'].year - 1911}{r['day']:%m%d}"},
    ],
)
def test_a_date_is_put_together_from_its_parts(tmp_path, columns):
    rows = sales(200)

    init(tmp_path, columns | {"Year Built": "built", "price": "price", "sqm": "sqm"}, rows)

    assert loaded(tmp_path, "year(date), month(date)") == [
        (r["day"].year, r["day"].month) for r in rows
    ]


def test_prices_in_thousands_and_areas_with_a_unit_column(tmp_path):
    rows = sales(200)
    columns = {"date": "day", "Price ($000)": lambda row: row["price"] // 1000}
    columns["Area"] = lambda row: row["sqm"] / (10_000 if row["no"] % 2 else 1)
    columns["Area type"] = lambda row: "MH"[row["no"] % 2]

    init(tmp_path, columns, rows)

    expected = [(row["price"] // 1000 * 1000, row["sqm"]) for row in rows]
    assert loaded(tmp_path, "price, round(area_sqm, 6)") == expected


@pytest.mark.parametrize(
    ("name", "market", "other"),
    [
        ("Non Use Code", "", "14 - Foreclosure"),
        ("ONOTHAEFUR_SAMNINGUR", 0, 1),
        ("Arm's Length", "Y", "N"),
        ("Sale validity", "Qualified", "Estate"),
        ("sales_type", "regular_sale", "family_sale"),
        ("해제사유발생일", "-", "20230405"),
    ],
)
def test_flags_for_sales_that_are_no_market_sales(tmp_path, name, market, other):
    rows = sales(200)

    *_, said = init(tmp_path, PLAIN | {name: lambda r: market if r["no"] % 10 else other}, rows)

    assert loaded(tmp_path, "arms_length") == [(bool(row["no"] % 10),) for row in rows]
    assert "20 not market sales" in said


def test_an_unnamed_code_for_cheap_sales_is_found_by_its_prices(tmp_path):
    rows = sales()
    for row in rows[::12]:
        row |= {"code": "K2", "price": round(row["price"] * (0.15 + row["luck"] / 2))}

    _, [index], _ = init(tmp_path, PLAIN | {"koodi": lambda row: row.get("code", "K1")}, rows)

    assert index["where"] == {"koodi": {"not": ["k2"]}}


@pytest.mark.parametrize("door", ["Apartment Number", "rappu", None])
def test_a_propertys_key_has_the_flats_number_under_any_name(tmp_path, door):
    first = sales(600, years=2)
    rows = first + [
        r | {"day": r["day"] + timedelta(400), "price": r["price"] * 1.09} for r in first
    ]
    columns = {"date": "day", "price": "price", "sqm": "sqm"}
    columns |= {"Address": lambda row: f"{(row['no'] - 1) // 2} Mill Road"}
    columns |= {door: lambda row: "AB"[row["no"] % 2]} if door else {}

    _, indices, _ = init(tmp_path, columns, rows)

    assert len(set(loaded(tmp_path, "property_id"))) == (600 if door else 1)
    assert [index["method"] for index in indices] == ["hedonic", *["repeat_sales"] * bool(door)]


def test_repeated_rows_count_once_or_are_told_of(tmp_path):
    rows = sales(400)
    for name, repeats in (("many", 40), ("few", 2)):
        numbered = [row | {"no": at} for at, row in enumerate(rows + rows[:repeats], start=1)]

        *_, said = init(tmp_path / name, PLAIN | {"No": "no"}, numbered)

        [(ids,)] = (
            load(tmp_path / name).sql("select count(distinct record_id) from records").fetchall()
        )
        assert (ids, "40 repeats" in said) == ((400, True) if repeats > 2 else (0, False))
    assert "2 rows repeat another in every column" in said


def test_a_status_is_mapped_only_where_it_updates_other_rows(tmp_path):
    rows = sales(200)
    columns = PLAIN | {
        "Sale ID": lambda row: f"S{row['no']}",
        "Status": lambda row: row.get("is", "A"),
    }
    closed = [row | {"is": "C"} for row in rows[:50]]

    updates, *_ = init(tmp_path / "updates", columns, rows + closed)
    listings, *_ = init(tmp_path / "listings", columns, rows[50:] + closed)

    assert updates["columns"]["record_status"] == "status"
    assert "record_status" not in listings["columns"]


def test_postcodes_are_cut_to_a_level_that_records_share(tmp_path):
    def postcode(row):
        unit = "ABCDEFGHJ"[row["no"] % 9] + "LNPQRSTUWXY"[row["no"] % 11]
        return f"ZZ{place(row)} {row['no'] % 7}{unit}"

    _, [index], _ = init(tmp_path, {"date": "day", "price": "price", "Postcode": postcode})

    assert index["categorical"] == ["postcode_area"]
    assert len(set(loaded(tmp_path, "labels[1]"))) == 5 * 7


def test_thick_strata_are_aggregated(tmp_path):
    columns = PLAIN | {"county": lambda row: "NS"[place(row) % 2]}

    _, [index], _ = init(tmp_path, columns, sales(4000, years=2))

    assert index["aggregate"] == {"strata": ["region", "category"]}
    assert index["places"] == ["community", "region"]
    assert loaded(tmp_path, "1")


@pytest.mark.parametrize(
    ("columns", "why"),
    [
        (
            {"a": "price", "b": lambda row: 90_000 + row["built"] ** 2},
            "none of a, b is plainly one",
        ),
        ({"kk": lambda row: f"{row['day']:%Y%m}"}, "no column holds whole prices"),
    ],
)
def test_with_no_sound_guess_nothing_is_written(tmp_path, columns, why):
    save(tmp_path / "sales.csv", table(sales(200), {"date": "day"} | columns))

    assert why in invoke("init", tmp_path, code=1).stderr
    assert not (tmp_path / "indices.yml").exists()


def test_it_counts_the_rows_that_it_cannot_read(tmp_path):
    columns = PLAIN | {"price": lambda row: row["price"] if row["no"] % 10 else "on request"}

    *_, said = init(tmp_path, columns, sales(200))

    assert "20 of 200 rows can't be read (price is on request). The build will stop" in said


def test_a_year_of_building_is_read_from_words(tmp_path):
    _, [index], _ = init(tmp_path, PLAIN | {"建築年": lambda row: f"{row['built']}年"})

    assert index["numeric"] == ["ln(area_sqm)", "age"]
    assert loaded(tmp_path, "numbers[1]") == [(r["day"].year - r["built"],) for r in sales()]
