"""A clean table, saved again in each way that people and programs save one.

`REWRITES[name](rows, stem)` writes a file beside `stem`, with a suffix of its own, and returns its
path. `rows` is lists of text, header first, with ISO dates and plain numbers. For every rewrite
to be readable without a key, some day must be after the 12th and some area must have one or two
decimals. The `currency_` rewrites add a currency to `price`.
"""

import csv
import gzip
import io
from datetime import date
from decimal import Decimal

DATES = {"date", "reported_date"}
NUMBERS = {"price", "area_sqm", "area_sqft", "latitude", "longitude"}
FLAGS = {"arms_length"}
ARABIC_DIGITS = str.maketrans("0123456789", "٠١٢٣٤٥٦٧٨٩")


def as_text(rows, separator=",", line_end="\n", quoting=csv.QUOTE_MINIMAL):
    lines = []
    for row in rows:
        # Written with both line-end characters, so that a cell holding either is quoted.
        buffer = io.StringIO()
        csv.writer(buffer, delimiter=separator, quoting=quoting).writerow(row)
        lines.append(buffer.getvalue().removesuffix("\r\n") + line_end)
    return "".join(lines)


def save(stem, suffix, content):
    path = stem.with_name(stem.name + suffix)
    path.write_bytes(gzip.compress(content) if suffix.lower().endswith(".gz") else content)
    return path


def text_file(change=list, *, suffix=".csv", encoding="utf-8", before="", after="", **dialect):
    def rewrite(rows, stem):
        text = before + as_text(change(rows), **dialect) + after
        return save(stem, suffix, text.encode(encoding))

    return rewrite


def in_columns(names, change):
    def changed(rows):
        header, *body = rows
        return [header] + [
            [
                change(cell) if cell and name in names else cell
                for name, cell in zip(header, row, strict=True)
            ]
            for row in body
        ]

    return changed


def dates_as(pattern):
    return in_columns(DATES, lambda cell: date.fromisoformat(cell).strftime(pattern))


def grouped(thousands, mark):
    marks = str.maketrans({",": thousands, ".": mark})
    return in_columns(NUMBERS, lambda cell: f"{Decimal(cell):,f}".translate(marks))


def priced(pattern):
    return in_columns({"price"}, lambda cell: pattern.format(Decimal(cell)))


def flags_as(yes, no):
    return in_columns(FLAGS, lambda cell: yes if cell.lower() == "true" else no)


def blanks_as(word):
    return lambda rows: [[cell or word for cell in row] for row in rows]


def with_total(label):
    def changed(rows):
        at = rows[0].index("price")
        total = [label] + [""] * (len(rows[0]) - 1)
        total[at] = str(sum(Decimal(row[at] or 0) for row in rows[1:]))
        return [*rows, total]

    return changed


def mixed_line_ends(rows, stem):
    ends = ("\n", "\r\n", "\r")
    text = "".join(as_text([row], line_end=ends[at % 3]) for at, row in enumerate(rows))
    return save(stem, ".csv", text.encode())


def typed(rows):
    rows = in_columns(DATES, date.fromisoformat)(in_columns(NUMBERS, float)(rows))
    rows = in_columns(FLAGS, lambda cell: cell.lower() == "true")(rows)
    return [[None if cell == "" else cell for cell in row] for row in rows]


def save_xlsx(path, sheets):
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def workbook(sheets):
    return lambda rows, stem: save_xlsx(stem.with_name(stem.name + ".xlsx"), sheets(rows))


def xls(rows, stem):
    import xlwt

    book = xlwt.Workbook()
    sheet, as_date = book.add_sheet("Sales"), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    for line, row in enumerate(typed(rows)):
        for at, cell in enumerate(row):
            sheet.write(line, at, cell, *[as_date] * isinstance(cell, date))
    path = stem.with_name(stem.name + ".xls")
    book.save(str(path))
    return path


def parquet(change):
    def rewrite(rows, stem):
        import pyarrow as pa
        import pyarrow.parquet as pq

        header, *body = change(rows)
        path = stem.with_name(stem.name + ".parquet")
        pq.write_table(pa.table(list(zip(*body, strict=True)), names=header), path)
        return path

    return rewrite


def serial(cell):
    return str((date.fromisoformat(cell) - date(1899, 12, 30)).days)


REWRITES = {
    "clean": text_file(),
    "gzip": text_file(suffix=".csv.gz"),
    "upper_case_suffix": text_file(suffix=".CSV"),
    "tsv": text_file(suffix=".tsv", separator="\t"),
    "bars": text_file(suffix=".txt", separator="|"),
    "semicolons": text_file(separator=";"),
    "sep_line": text_file(separator=";", before="sep=;\r\n", line_end="\r\n"),
    "all_quoted": text_file(quoting=csv.QUOTE_ALL),
    "utf8_bom": text_file(encoding="utf-8-sig", quoting=csv.QUOTE_ALL),
    "utf16": text_file(suffix=".txt", encoding="utf-16", separator="\t", line_end="\r\n"),
    "utf16_without_bom": text_file(encoding="utf-16-be"),
    "windows_1252": text_file(encoding="cp1252"),
    "windows_1256": text_file(encoding="cp1256", before="مبيعات العقارات السكنية في دبي\n" * 40),
    "crlf": text_file(line_end="\r\n"),
    "cr": text_file(line_end="\r"),
    "mixed_line_ends": mixed_line_ends,
    "quoted_line_breaks": text_file(
        lambda rows: [[*rows[0], "a\nremark"], *([*row, "one,\r\n\ntwo"] for row in rows[1:])]
    ),
    "title": text_file(before='Sales, by date\n"Printed: 3 May"\n\n'),
    "empty_rows": text_file(lambda rows: [rows[0], [], rows[1], [""] * len(rows[0]), *rows[2:]]),
    "empty_columns": text_file(lambda rows: [["", *row, "", ""] for row in rows]),
    "separator_ends_rows": text_file(lambda rows: [rows[0], *([*row, ""] for row in rows[1:])]),
    "totals_row": text_file(with_total("Total")),
    "unlabelled_totals_row": text_file(with_total("")),
    "footnote": text_file(after="\nSource: the land registry, 2024\n* provisional\n"),
    "repeated_header": text_file(lambda rows: [*rows[:3], rows[0], *rows[3:]]),
    "repeated_header_reordered": text_file(
        lambda rows: [*rows[:3], *(row[::-1] for row in [rows[0], *rows[3:]])]
    ),
    "shouting_header": text_file(lambda rows: [[f" {n.upper()}\n" for n in rows[0]], *rows[1:]]),
    "reversed_columns": text_file(lambda rows: [row[::-1] for row in rows]),
    "unnamed_index": text_file(lambda rows: [[at or "", *row] for at, row in enumerate(rows)]),
    "padded_cells": text_file(lambda rows: [[f" {cell}\u00a0" for cell in row] for row in rows]),
    "thousands_commas": text_file(grouped(",", ".")),
    "thousands_points": text_file(grouped(".", ","), separator=";"),
    "thousands_spaces": text_file(grouped("\u202f", ",")),
    "exponents": text_file(priced("{:E}")),
    "currency_code": text_file(priced("AED {:,f}")),
    "currency_sign": text_file(priced("₦{:,f}")),
    "arabic_digits": text_file(in_columns(DATES | NUMBERS, lambda c: c.translate(ARABIC_DIGITS))),
    "null": text_file(blanks_as("null")),
    "not_available": text_file(blanks_as("N/A")),
    "dashes": text_file(blanks_as("-")),
    "yes_no": text_file(flags_as("Yes", "no")),
    "y_n": text_file(flags_as("Y", "N")),
    "ones_and_zeros": text_file(flags_as("1", "0")),
    "day_first": text_file(dates_as("%d/%m/%Y")),
    "month_first": text_file(dates_as("%m/%d/%Y 3:05 PM")),
    "dotted_dates": text_file(dates_as("%d.%m.%Y 23:59:59")),
    "timestamps": text_file(dates_as("%Y-%m-%dT23:30:00+04:00")),
    "month_names": text_file(dates_as("%B %d, %Y")),
    "two_digit_years": text_file(dates_as("%d-%b-%y")),
    "serial_dates": text_file(in_columns(DATES, serial)),
    "xlsx": workbook(lambda rows: {"Sales": typed(rows)}),
    "xlsx_as_text": workbook(lambda rows: {"Sales": dates_as("%d/%m/%Y")(rows)}),
    "xlsx_title_and_total": workbook(
        lambda rows: {"Sales": [[], ["Sales"], *typed(with_total("Total")(rows))]}
    ),
    "xlsx_sheets": workbook(
        lambda rows: {
            "Notes": [["About these sales"]],
            "First": typed(rows[:3]),
            "Rest": [row[::-1] for row in typed([rows[0], *rows[3:]])],
        }
    ),
    "xls": xls,
    "parquet": parquet(typed),
    "parquet_as_text": parquet(list),
}
