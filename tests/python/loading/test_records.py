from datetime import date

import pytest

from builds import load, write_config, write_csv
from property_indices.definitions.catalogue import resolve

SALE = {"date": "2020-01-15", "price": 100}


def records(folder, columns, **variables):
    return load(folder, **variables).sql(f"select {columns} from records order by all").fetchall()


def test_a_source_maps_fills_and_recodes_columns(tmp_path):
    row = {
        "Sold On": "03/04/2020",
        "Paid": "2.400",
        "SF": 1000,
        "Use": " SFR",
        "ok": "Q",
        "price": 1,
    }
    write_csv(tmp_path / "sales" / "a.csv", [row])
    write_csv(tmp_path / "not named.csv", [{"anything": 1}])
    columns = {"date": "sold on", "price": "PAID", "area_sqft": "sf", "category": "use"}
    source = {"files": "sales/*.csv", "columns": columns | {"arms_length": "ok"}}
    source |= {"constants": {"market": "x"}, "date_format": "%m/%d/%Y", "decimal": ","}
    source["values"] = {"category": {"sfr": "house"}, "arms_length": {"q": True}}
    write_config(tmp_path, sources=[source])

    found = records(
        tmp_path, "date, price, area_sqm, category, market, arms_length, bad_arms_length"
    )

    assert found == [(date(2020, 3, 4), 2400, pytest.approx(92.90304), "house", "x", True, None)]


def test_hidden_files_lock_files_notes_and_our_own_output_are_passed_over(tmp_path):
    write_csv(tmp_path / "deep" / "er" / "sales.csv", [SALE])
    for name in (".hidden.csv", "~$sales.xlsx", ".git/x.csv", "out/current/x.csv", "README.txt"):
        write_csv(tmp_path / name, [{"not": 1, "records": 2}])

    assert records(tmp_path, "price", output_dir=tmp_path / "out") == [(100,)]


def test_known_columns_are_recognised_with_spaces_for_underscores(tmp_path):
    write_csv(tmp_path / "a.csv", [SALE | {"Reported Date": "2020-02-01", "Record ID": "007"}])

    assert records(tmp_path, "reported_date, record_id") == [(date(2020, 2, 1), "007")]


def test_a_website_row_gets_the_pulse_form_of_its_id(tmp_path):
    row = {"TRANSACTION_NUMBER": "102-1-2023", "INSTANCE_DATE": "2023-01-02 10:00:00"}
    row |= {"PROCEDURE_EN": "x", "TRANS_VALUE": 5, "PROCEDURE_AREA": 50, "ACTUAL_AREA": 100}
    write_csv(
        tmp_path / "a.csv",
        [
            row | {"GROUP_EN": "Sales", "IS_OFFPLAN_EN": "Off-Plan", "PARKING": "B-1"},
            row | {"GROUP_EN": "Mortgage", "IS_OFFPLAN_EN": "Ready", "ACTUAL_AREA": 50},
        ],
    )

    assert records(tmp_path, "record_id, evidence, is_part_sale, has_parking") == [
        ("1-102-2023-1", "oqood", "true", "true"),
        ("2-102-2023-1", "title_deed", "false", "false"),
    ]


def test_a_pulse_lease_is_day_first_and_an_area_of_one_is_unknown(tmp_path):
    row = {"contract_id": "C1", "contract_start_date": "06-04-2017", "annual_amount": 68000}
    row |= {"actual_area": 1, "no_of_prop": 2, "contract_reg_type_en": "Renew"}
    write_csv(tmp_path / "a.csv", [row | {"line_number": line} for line in (1, 2)])

    found = records(tmp_path, "date, area_sqm, deal, is_renewal, is_single_property, part")

    assert [row[:5] for row in found] == [(date(2017, 4, 6), None, "rent", "true", "false")] * 2
    assert found[0][5] != found[1][5]


def test_a_misnamed_reference_file_is_noticed(tmp_path):
    write_csv(tmp_path / "a.csv", [SALE])
    write_csv(tmp_path / "reference" / "correction.csv", [{"record_id": "a"}])

    ((notice,),) = load(tmp_path).sql("select message from notices").fetchall()

    assert notice.startswith("reference/correction.csv was not read")


def test_a_shipped_id_changes_only_its_keys_and_builds_no_sibling():
    (entry,) = resolve({"indices": [{"id": "dubai_office", "frequency": "annual"}]}, "x").entries

    assert (entry.definition.base, entry.definition.start) == ("2016", "2010")
    assert entry.definition.trim.percentiles == (5, 95)


def test_the_land_departments_export_is_known_by_its_labels_too(tmp_path):
    sale = {
        "Transaction Number": "102-7-2023",
        "Transaction Date": "2023-02-01 10:00:00",
        "Property ID": 1016,
        "Transaction Type": "Sales",
        "Transaction sub type": "Sell - Pre registration",
        "Registration type": "Off-Plan",
        "Is Free Hold?": "Free Hold",
        "Area": "BUSINESS BAY",
        "Property Type": "Unit",
        "Property Sub Type": "Flat",
        "Amount": 900,
        "Transaction Size (sq.m)": 30,
        "Property Size (sq.m)": 60,
        "Room(s)": "1 B/R",
    }
    loan = {"Transaction Number": "13-8-2023", "Transaction Type": "Mortgage", "Property ID": 0}
    write_csv(tmp_path / "transactions.csv", [sale, sale | loan])

    assert records(tmp_path, "record_id, property_id, procedure_group") == [
        ("1-102-2023-7", "1016", "sales"),
        ("2-13-2023-8", None, "mortgages"),
    ]
    assert records(tmp_path, "date, price, area_sqm, evidence, is_freehold, is_part_sale")[0] == (
        (date(2023, 2, 1), 900, 30, "oqood", "true", "true")
    )
    assert records(tmp_path, "community, property_type, subtype, rooms")[0] == (
        ("BUSINESS BAY", "Unit", "Flat", "1 B/R")
    )
