"""Every row here is synthetic. Only the shapes are the publishers'."""

from datetime import date

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import yaml
from openpyxl import Workbook

from builds import load, write_config, write_csv
from property_indices.common.errors import InputError
from property_indices.loading.layouts import shipped_layouts

ID = "0000000A-0000-0000-0000-00000000000B"
PLACE = "A STREET,,A TOWN,A DISTRICT,A COUNTY"
BULK = f'"{{{ID}}}","250000","2021-03-04 00:00",ZZ1 2AB,F,Y,L,12,FLAT 3,{PLACE},B,C\n'
SEARCH = f'"{ID}",250000,2021-03-04,ZZ1 2AB,F,Y,L,FLAT 3,12,{PLACE},B,http://example.org/1\n'
SEARCH_HEADER = (
    "unique_id,price_paid,deed_date,postcode,property_type,new_build,estate_type,saon,paon,"
    "street,locality,town,district,county,transaction_category,linked_data_uri"
)


def records(folder, columns):
    return load(folder).sql(f"select {columns} from records order by file_key, line").fetchall()


def test_every_shipped_layout_is_valid_and_can_be_recognised():
    assert len(shipped_layouts()) >= 7
    for layout in shipped_layouts():
        assert layout.keys.recognise == layout.forms


def test_every_form_of_price_paid_gives_the_same_record(tmp_path):
    forms = [BULK, SEARCH, f"{SEARCH_HEADER}\n{SEARCH}", SEARCH_HEADER + SEARCH]
    for at, text in enumerate(forms):
        (tmp_path / f"{at}.csv").write_text(text)
    book = Workbook()
    book.active.append(BULK.strip().replace('"', "").split(","))
    book.save(tmp_path / "saved.xlsx")
    write_config(tmp_path, indices=[{"id": "a", "method": "hedonic", "by": ["is_new", "tenure"]}])

    found = records(
        tmp_path,
        "record_id, date, price, property_id, category, labels, community, city, region, market, "
        "arms_length",
    )

    place = ("ZZ1 2", "A DISTRICT", "A COUNTY", "uk")
    sale = (f"{{{ID}}}", date(2021, 3, 4), 250000, "ZZ1 2AB|12|FLAT 3", "flat")
    assert found == [(*sale, ["true", "leasehold"], *place, False)] * 5
    assert records(tmp_path, "line, record_status") == [
        *((1, "changed"), (1, None), (2, None), (1, None), (1, "changed"))
    ]


def test_search_downloads_that_were_pasted_together_lose_no_row(tmp_path):
    (tmp_path / "a.csv").write_text((SEARCH_HEADER + SEARCH * 2) * 2)

    assert records(tmp_path, "price") == [(250000,)] * 4


def test_a_sources_own_keys_apply_on_top_of_a_layout(tmp_path):
    (tmp_path / "pp.csv").write_text(BULK)
    source = {"files": "*.csv", "columns": {"city": "town"}, "derive": {"price": "price / 2"}}
    write_config(tmp_path, sources=[source | {"values": {"category": {"flat": "apartment"}}}])

    assert records(tmp_path, "city, price, category") == [("A TOWN", 125000, "apartment")]


def test_the_irish_register_gets_its_vat_from_a_table_that_a_user_can_replace(tmp_path):
    header = (
        "Date of Sale (dd/mm/yyyy),Address,Postal Code,County,Price (€),Not Full Market Price,"
        "VAT Exclusive,Description of Property\n"
    )
    rows = (
        '01/02/2012,1 Road,,Cork,"€200,000.00",No,Yes,Teach/Árasán Cónaithe Nua\n'
        '01/02/2020,2 Road,,Cork,"€200,000.00",No,Yes,New Dwelling house /Apartment\n'
        '01/02/2020,3 Road,,Mayo,"€200,000.00",Yes,No,Second-Hand Dwelling house /Apartment\n'
    )
    (tmp_path / "PPR.csv").write_text(header + rows, "cp1252")
    write_config(tmp_path, indices=[{"id": "a", "method": "hedonic", "by": "is_new"}])

    assert records(tmp_path, "date, price, labels[1], arms_length, region") == [
        (date(2012, 2, 1), 227000, "true", True, "Cork"),
        (date(2020, 2, 1), 227000, "true", True, "Cork"),
        (date(2020, 2, 1), 200000, "false", False, "Mayo"),
    ]
    rates = [("2003-01-01", 13.5), ("2020-01-01", 9)]
    rates = [{"valid_from": day, "vat_percent": rate} for day, rate in rates]
    write_csv(tmp_path / "reference" / "ireland_vat.csv", rates)
    assert records(tmp_path, "price") == [(227000,), (218000,), (200000,)]


def test_the_irish_register_gives_streets_towns_and_flats(tmp_path):
    (tmp_path / "PPR.csv").write_text(
        "Date of Sale (dd/mm/yyyy),Address,County,Price (€),Not Full Market Price,VAT Exclusive,"
        "Description of Property,Town\n"
        '13/02/2012,"APT 2, 14 ELM RD, COBH, CORK",Cork,200000,No,No,New,\n'
        '13/02/2012,"9 Elm Road, Cobh",Cork,200000,No,No,New,Great Island\n',
        "cp1252",
    )
    derive = {"building": "concat_ws('/', street, town, is_flat)"}
    write_config(tmp_path, derive=derive, indices=[{"id": "a", "method": "hedonic"}])

    assert records(tmp_path, "building") == [
        ("elm road/cobh/true",),
        ("elm road/Great Island/false",),
    ]


def test_the_french_tax_offices_own_file_gets_an_id_for_each_deal(tmp_path):
    (tmp_path / "valeursfoncieres.txt").write_text(
        "No disposition|Date mutation|Nature mutation|Valeur fonciere|Commune|Code departement|"
        "Code commune|Section|No plan|Type local|Surface reelle bati|Nombre pieces principales\n"
        "000001|05/01/2021|Vente|185000,00|VILLE|1|53|A|7|Maison|90|4\n"
        "000001|05/01/2021|Vente|185000,00|VILLE|1|53|A|7|Dépendance|0|0\n"
        "000001|06/01/2021|Echange|1000,50|VILLE|971|1|A|8|||\n",
        "utf-8",
    )

    assert records(tmp_path, "record_id, price, region, category, arms_length, unclassified") == [
        ("2021-01-05-01053-185000", 185000, "01", "house", True, None),
        ("2021-01-05-01053-185000", 185000, "01", None, True, "Dépendance is no house or flat"),
        ("2021-01-06-97101-1000.5", 1000.5, "971", None, False, "land is no house or flat"),
    ]


KINDS = "A;head;2024\n" + "B;20230105;1,5;H;9;\nC;x;\nB;20230206;700;M;8;\n" + "Z;3\n"
DESCRIBED = {
    "header": ["kind", "date", "area", "unit", "price"],
    "only_rows": {"kind": "b"},
    "derive": {"area_sqm": "area * case unit when 'H' then 10000 else 1 end"},
}


@pytest.mark.parametrize("place", ["sources", "named layout", "recognised layout"])
def test_header_and_only_rows_describe_a_file_of_several_kinds_of_row(tmp_path, place):
    (tmp_path / "week.dat").write_text(KINDS)
    source = {"files": "*.dat"} | {"sources": DESCRIBED, "named layout": {"layout": "weekly"}}.get(
        place, {}
    )
    write_config(tmp_path, sources=[source])
    if place != "sources":
        known = {"recognise": {"first_row": {"kind": "B", "date": r"\d{8}"}}}
        (tmp_path / "layouts").mkdir()
        text = yaml.safe_dump(DESCRIBED | (known if place == "recognised layout" else {}))
        (tmp_path / "layouts" / "weekly.yml").write_text(text)

    assert records(tmp_path, "line, date, area_sqm, price") == [
        (2, date(2023, 1, 5), 15000, 9),
        (4, date(2023, 2, 6), 700, 8),
    ]
    assert load(tmp_path).sql("from notices").fetchall() == []


def test_other_rows_have_no_say_in_how_a_clean_file_is_read(tmp_path):
    columns = {"kind": ["sale", "note"], "date": ["25/03/2021", "03/25/2021"], "price": [5, 6]}
    pq.write_table(pa.table(columns), tmp_path / "a.parquet")
    write_csv(tmp_path / "b.csv", pa.table(columns).to_pylist())
    write_csv(tmp_path / "c.csv", pa.table(columns).to_pylist()[1:])
    write_config(tmp_path, sources=[{"files": ["*.csv", "a.*"], "only_rows": {"Kind": ["Sale"]}}])

    assert records(tmp_path, "date, price") == [(date(2021, 3, 25), 5)] * 2
    [(notice,)] = load(tmp_path).sql("from notices").fetchall()
    assert notice.startswith("c.csv: none of its 1 rows has the values under `only_rows`")


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"header": ["date", "price"]}, "`header` names 2 columns, but its rows have 2 or 3 or 6"),
        (DESCRIBED | {"only_rows": {"knd": "B"}}, "'knd', which `only_rows` names. Did you mean"),
        ({"layout": "uk_pricepaid"}, "Did you mean 'uk_price_paid'"),
        ({"layout": "ireland_ppr"}, "it is not in the layout ireland_ppr"),
        ({}, "name its columns there under `header`"),
        (DESCRIBED | {"columns": {"record_status": "unit"}}, "a record_status but no record_id"),
    ],
)
def test_a_file_that_is_described_wrongly_is_named(tmp_path, keys, said):
    (tmp_path / "week.dat").write_text(KINDS)
    write_config(tmp_path, sources=[{"files": "*.dat"} | keys])

    with pytest.raises(InputError, match=r"^week.dat: ") as error:
        load(tmp_path)

    assert said in str(error.value)


def test_record_status_counts_only_where_it_is_mapped(tmp_path):
    rows = [{"record_id": 1, "date": "2020-01-01", "price": 5, "record_status": s} for s in "DX"]
    write_csv(tmp_path / "a.csv", rows)
    assert records(tmp_path, "record_status, row_problem") == [(None, None)] * 2

    write_config(
        tmp_path, sources=[{"files": "a.csv", "columns": {"record_status": "record_status"}}]
    )
    deleted, unknown = records(tmp_path, "record_status, row_problem")

    assert deleted == ("deleted", None)
    assert unknown[1].startswith("record_status is X, and not added, changed, deleted")


def test_a_file_of_deletions_needs_no_dates_or_prices(tmp_path):
    write_config(tmp_path, sources=[{"files": "*.csv", "columns": {"record_status": "action"}}])
    write_csv(tmp_path / "gone.csv", [{"record_id": "7", "action": "D"}])
    assert records(tmp_path, "record_id, record_status") == [("7", "deleted")]

    write_csv(tmp_path / "gone.csv", [{"record_id": "7", "action": "C", "amount": 5}])
    with pytest.raises(InputError, match="no column date"):
        load(tmp_path)


def test_properties_postcodes_and_addresses_make_no_profiles_of_their_own(tmp_path):
    rows = [
        {"date": "2020-01-01", "price": 5, "market": market, "property_id": at}
        | {"address": f"{at} Road", "postcode": f"ZZ{at % 2} {at}"}
        for market in ("anywhere", "Dubai")
        for at in range(10)
    ]
    write_csv(tmp_path / "a.csv", rows)
    index = {"id": "a", "method": "hedonic", "by": "sector", "bulk": {"same": ["address", "price"]}}
    write_config(tmp_path, derive={"sector": "left(postcode, 3)"}, indices=[index])

    query = "select market, count(distinct profile_key) from records group by 1 order by 2"

    # In Dubai, a lease of the same property may give the category.
    assert load(tmp_path).sql(query).fetchall() == [("anywhere", 2), ("Dubai", 10)]


def test_a_large_file_with_no_header_keeps_its_lines_between_a_head_and_a_trailer(tmp_path):
    rows = "".join(f"B;20230105;{at};M;{at};{' ' * 900}\n" for at in range(2, 3002))
    (tmp_path / "week.dat").write_text(f"A;head\n{rows}Z;3000\n")
    header = [*DESCRIBED["header"], None]
    write_config(tmp_path, sources=[{"files": "*.dat"} | DESCRIBED | {"header": header}])

    found = load(tmp_path).sql("select count(*), bool_and(line = price) from records")

    assert found.fetchall() == [(3000, True)]


def test_a_registrys_file_that_was_prepared_by_hand_is_left_as_it_is(tmp_path):
    row = {"Date of Sale": "01/02/2012", "County": "Cork", "Not Full Market Price": "No"}
    write_csv(
        tmp_path / "a.csv", [row | {"VAT Exclusive": "Yes", "date": "2012-02-01", "price": 227}]
    )

    assert records(tmp_path, "price, market") == [(227, None)]


def test_a_lease_has_one_id_in_every_download_and_like_leases_of_one_file_stay_apart(tmp_path):
    lease = {"REGISTRATION_DATE": "2024-03-18 10:30:00", "START_DATE": "2024-03-15"}
    lease |= {"VERSION_EN": "New", "ANNUAL_AMOUNT": 90000, "ACTUAL_AREA": 80, "AREA_EN": "Mirdif"}
    no_area = lease | {"ACTUAL_AREA": 0}
    write_csv(tmp_path / "a.csv", [lease, lease, no_area])
    write_csv(tmp_path / "b.csv", [no_area, lease | {"REGISTRATION_DATE": "2024-03-19"}, lease])

    assert [record_id for (record_id,) in records(tmp_path, "record_id")] == [
        "2024-03-18|2024-03-15|Mirdif|New|80|90000",
        "2024-03-18|2024-03-15|Mirdif|New|80|90000|2",
        "2024-03-18|2024-03-15|Mirdif|New|90000",
        "2024-03-18|2024-03-15|Mirdif|New|90000",
        "2024-03-19|2024-03-15|Mirdif|New|80|90000",
        "2024-03-18|2024-03-15|Mirdif|New|80|90000",
    ]
