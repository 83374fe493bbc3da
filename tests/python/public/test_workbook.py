"""`indices.xlsx`, as a spreadsheet opens it."""

from datetime import datetime

import openpyxl
import pytest

from office import BROKER, ODD


@pytest.fixture(scope="module")
def book(office_build):
    return openpyxl.load_workbook(office_build.output_dir / "current" / "indices.xlsx")


def test_an_index_has_a_sheet_of_numbers_and_dates_under_frozen_headers(book, office_build):
    header, *rows = book["hpi"].values
    expected = office_build.series("hpi", "region=South")

    assert book.sheetnames == ["Contents", "brokers_ 1_2", "hpi", "loose", "measured", "Notes"]
    assert book["hpi"].freeze_panes == "B2"
    assert header[-1] == "The South (synthetic data)\n2020-Q1 = 100"
    assert rows[1][:3] == ("2020-Q2", datetime(2020, 4, 1), datetime(2020, 6, 30))
    assert [row[-1] for row in rows] == pytest.approx(list(expected.index_value), rel=1e-14)
    assert book["Contents"]["F5"].value == "2021-Q4"


def test_provisional_poor_and_estimated_values_are_marked(book):
    def mark(sheet, cell):
        return book[sheet][cell].number_format.removeprefix("#,##0.0")

    assert mark("hpi", "D9") == ""
    assert mark("hpi", "D10") == '" [p]"'
    # The thin region, in 2021-Q2.
    assert mark("loose", "E7") == '" [u]"'
    assert "e" in mark("hpi", "E7")
    assert any(row[:3] == ("hpi", ODD, "2021-Q2") for row in book["Notes"].values)


def test_text_stays_text(book):
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]

    assert book["hpi"]["E1"].value.startswith(ODD)
    assert "f" not in {cell.data_type for cell in cells}
    assert any(BROKER in str(cell.value) for cell in cells)
