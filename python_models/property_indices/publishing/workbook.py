"""`indices.xlsx`: one sheet an index, with periods down and segments across."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time
from itertools import product
from pathlib import Path
from typing import Any

from property_indices.common.periods import days_of
from property_indices.report import formats, wording
from property_indices.report.build import Build
from property_indices.report.indices import Index, Series, read_indices

_CONTENTS, _NOTES = "Contents", "Notes"
_MOST_COLUMNS, _MOST_ROWS, _MOST_CHARACTERS = 16_384, 1_048_576, 32_767
_LEADING = ("Period", "Start", "End")
_DATE = "yyyy-mm-dd"
# Part of the number's format, so that a marked value is still a number, and prints with its mark.
_MARKS: dict[str, tuple[str, dict[str, object]]] = {
    "p": ("Provisional: expect it to change.", {"italic": True, "bg_color": "#FDF1D6"}),
    "u": ("Poor quality: too uncertain to rely on.", {"font_color": "#9C2B1D"}),
    "e": ("Estimated: the period is thin, so it is carried, pooled, modelled or imputed.", {}),
}
_LISTED = (
    *("Index", "Name", "Method", "Frequency", "Base", "Latest complete", "Value"),
    *("95% low", "95% high", "On the year, %", "Quality", "Segments"),
)


def write_workbook(build: Build, path: Path) -> None:
    """It holds index values and no amount of money. The same results give the same bytes."""
    import xlsxwriter

    indices = read_indices(build)
    book = xlsxwriter.Workbook(path, {"constant_memory": True, "nan_inf_to_errors": True})
    made = datetime.combine(max(build.settings.as_of, date(1900, 1, 1)), time())
    book.set_properties({"title": "Property price indices", "created": made})
    writer = _Writer(book, build.is_synthetic)
    contents = book.add_worksheet(_CONTENTS)
    sheets = [writer.write_index(index) for index in indices]
    writer.write_contents(contents, indices, sheets, build.settings.as_of)
    writer.write_notes(indices)
    try:
        book.close()
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None


class _Writer:
    def __init__(self, book: Any, is_synthetic: bool) -> None:
        self._book = book
        self._label = " (synthetic data)" if is_synthetic else ""
        self._taken = {_CONTENTS.lower(), _NOTES.lower(), "history"}
        self._heading = book.add_format(
            {"bold": True, "bottom": 1, "text_wrap": True, "bg_color": "#F4F5F7", "valign": "top"}
        )
        self._title = book.add_format({"bold": True, "font_size": 14})
        self._date = book.add_format({"num_format": _DATE, "align": "left"})
        self._numbers = {
            marks: self._number_format(marks) for marks in product((False, True), repeat=3)
        }

    def _number_format(self, marks: tuple[bool, ...]) -> Any:
        letters = [letter for letter, applies in zip(_MARKS, marks, strict=True) if applies]
        look = {key: value for letter in letters for key, value in _MARKS[letter][1].items()}
        suffix = f'" [{", ".join(letters)}]"' if letters else ""
        return self._book.add_format(look | {"num_format": f"#,##0.0{suffix}"})

    def write_index(self, index: Index) -> str:
        """Returns its sheet's name. Segments beyond Excel's last column go on further sheets."""
        room = _MOST_COLUMNS - len(_LEADING)
        series = [one for one in index.series if not one.is_zone]
        parts = [series[start : start + room] for start in range(0, len(series), room)]
        names = [self._write_values(index, part) for part in parts]
        if zones := [one for one in index.series if one.is_zone]:
            self._write_zones(index, zones)
        return names[0]

    def _write_zones(self, index: Index, zones: Sequence[Series]) -> None:
        """There may be thousands, so they run down the sheet."""
        sheet = self._book.add_worksheet(self._sheet_name(f"{index.id[:25]} zones"))
        sheet.freeze_panes(1, 1)
        sheet.set_column(0, 0, 28)
        sheet.set_column(1, len(index.periods) + 1, 12)
        self._write_row(sheet, 0, [f"Zone{self._label}", "Base", *index.periods], self._heading)
        columns = {period: column for column, period in enumerate(index.periods, 2)}
        for row, one in enumerate(zones, 1):
            self._write_row(sheet, row, [one.label, one.about["base_period"]])
            for period, value, look in self._cells(one):
                sheet.write_number(row, columns[period], value, look)

    def _cells(self, series: Series) -> Iterable[tuple[str, float, Any]]:
        names = ("period", "index_value", "is_provisional", "quality", "status")
        for period, value, is_provisional, quality, status in zip(
            *(series.columns[name] for name in names), strict=True
        ):
            if value is not None:
                marks = (bool(is_provisional), quality == "poor", status != "ok")
                yield period, value, self._numbers[marks]

    def _write_values(self, index: Index, series: Sequence[Series]) -> str:
        sheet = self._book.add_worksheet(self._sheet_name(index.id))
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        sheet.repeat_columns(0)
        sheet.set_column(0, len(_LEADING) - 1, 11)
        sheet.set_column(len(_LEADING), len(_LEADING) + len(series) - 1, 17)
        sheet.set_row(0, 48)
        headings = (
            f"{one.label}{self._label}\n{one.about['base_period'] or 'no base'} = 100"
            if one.latest
            else one.label
            for one in series
        )
        self._write_row(sheet, 0, [*_LEADING, *headings], self._heading)
        cells: dict[str, list[tuple[int, float, Any]]] = {period: [] for period in index.periods}
        for column, one in enumerate(series, len(_LEADING)):
            for period, value, look in self._cells(one):
                cells[period].append((column, value, look))
        for row, (period, values) in enumerate(cells.items(), 1):
            self._write_row(sheet, row, [period, *days_of(period)])
            for column, value, look in values:
                sheet.write_number(row, column, value, look)
        return str(sheet.name)

    def write_contents(self, sheet: Any, indices: list[Index], names: list[str], day: date) -> None:
        sheet.set_column(0, 0, 28)
        sheet.set_column(1, 2, 34)
        sheet.set_column(3, len(_LISTED) - 1, 13)
        sheet.freeze_panes(3, 1)
        self._write_row(sheet, 0, [f"Property price indices{self._label}"], self._title)
        self._write_row(sheet, 1, [f"From the records known on {formats.day(day)}."])
        self._write_row(sheet, 2, _LISTED, self._heading)
        for row, (index, name) in enumerate(zip(indices, names, strict=True), 3):
            about, lead = index.about, index.headline.latest_complete or {}
            figures = ("period", "index_value", "ci_low", "ci_high", "change_year_pct", "quality")
            self._write_row(
                sheet,
                row,
                [
                    *(None, about["name"], index.method.title, formats.words(about["frequency"])),
                    *(about["base_period"], *map(lead.get, figures), len(index.series) - 1),
                ],
            )
            sheet.write_url(row, 0, f"internal:'{name}'!A1", string=index.id)
        key = [f"[{letter}] {meaning}" for letter, (meaning, _) in _MARKS.items()]
        key += [
            "A blank cell has no value. The sheet Notes says why, and gives each index's notes."
        ]
        for row, text in enumerate([*key, wording.NOT_OFFICIAL], len(indices) + 4):
            self._write_row(sheet, row, [text])

    def write_notes(self, indices: list[Index]) -> None:
        sheet = self._book.add_worksheet(_NOTES)
        sheet.freeze_panes(1, 0)
        for column, width in enumerate((28, 34, 34, 100)):
            sheet.set_column(column, column, width)
        self._write_row(sheet, 0, ("Index", "Segment", "Periods", "Note"), self._heading)
        for row, cells in enumerate((row for index in indices for row in _notes(index)), 1):
            if row == _MOST_ROWS - 1:
                self._write_row(sheet, row, ["The rest are in index_values.csv."])
                break
            self._write_row(sheet, row, cells)

    def _write_row(self, sheet: Any, row: int, cells: Iterable[object], look: Any = None) -> None:
        """By type, so that no text is taken for a formula, a link or a number."""
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                # xlsxwriter takes text of this form for its own markup.
                text = f"{cell} " if cell.startswith("<r>") else cell
                sheet.write_string(row, column, text[:_MOST_CHARACTERS], look)
            elif isinstance(cell, date) and cell.year < 1900:
                sheet.write_string(row, column, cell.isoformat())
            elif isinstance(cell, date):
                sheet.write_datetime(row, column, cell, self._date)
            elif cell is not None:
                plain = None if isinstance(cell, int) else self._numbers[False, False, False]
                sheet.write_number(row, column, cell, plain)

    def _sheet_name(self, index_id: str) -> str:
        """Excel's have 31 characters at most, lack some signs, and ignore case."""
        plain = re.sub(r"[\[\]:*?/\\'!#\x00-\x1f\U00010000-\U0010ffff]", "_", index_id)
        name, number = plain[:31], 1
        while name.lower() in self._taken:
            number += 1
            name = f"{plain[: 28 - len(str(number))]} ({number})"
        self._taken.add(name.lower())
        return name


def _notes(index: Index) -> Iterable[tuple[str, str, str | None, str]]:
    yield index.id, index.headline.label, None, index.summary
    of_zones: dict[tuple[str | None, str], list[str]] = {}
    for series in index.series:
        periods: dict[str, list[str]] = {}
        for period, note in zip(series.columns["period"], series.columns["note"], strict=True):
            if note:
                periods.setdefault(note, []).append(period)
        is_own = series.note and (series is index.headline or series.note != index.note)
        notes: list[tuple[str | None, str]] = [(None, series.note)] if is_own else []
        for told in [*notes, *((", ".join(listed), note) for note, listed in periods.items())]:
            if series.is_zone:
                of_zones.setdefault(told, []).append(series.label)
            else:
                yield index.id, series.label, *told
    for told, labels in of_zones.items():
        yield index.id, f"{len(labels):,} zones" if labels[1:] else labels[0], *told
