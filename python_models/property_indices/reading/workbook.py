"""Excel workbooks, read with calamine once their size has been checked."""

import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import IO, Any

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum

from property_indices.common.errors import InputError, suggest
from property_indices.common.text import fold
from property_indices.reading import headers, limits
from property_indices.reading.error_cells import ErrorCell, mark_errors, with_errors_as_text
from property_indices.reading.model import Column, HeaderTest, Kind, ReadOptions, Staged, Table
from property_indices.reading.staging import Stage

_FILLED_CELL = re.compile(rb"""[<:]c\s(?:[^<>]*\s)?r=["']([A-Za-z]+)([0-9]{1,12})["'][^<>/]*>""")
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
Rows = Iterator[Sequence[Any]]


def open_workbook(
    path: Path, name: str, format_: str, options: ReadOptions, is_header: HeaderTest
) -> Table:
    """The table's header is that of its first sheet, and then any names that later sheets add."""
    (_check_xlsx if format_ == "xlsx" else _check_xls)(path, name)
    header: list[str] = []
    first_line = None
    seen: list[Sequence[Any]] = []
    with _opened(path, name, format_) as book:
        for _, rows in _sheets(book, name, options.sheet):
            if found := _find_header(rows, is_header, seen):
                headers.check_width(len(found[1]), name)
                first_line = first_line or found[0]
                header += [cell for cell in found[1] if cell not in header]
    if first_line is None:
        raise headers.not_found(name, seen)
    return Table(path, name, tuple(header), format_, first_line, is_header)


def stage_workbook(
    table: Table, columns: Sequence[Column], options: ReadOptions, folder: Path
) -> Staged:
    headers.positions(table.header, columns, table.name)
    dates = [column for column in columns if column.kind in (Kind.DATE, Kind.PERIOD)]
    copy = with_errors_as_text(table.path, folder) if table.format == "xlsx" else None
    with (
        _opened(copy or table.path, table.name, table.format) as book,
        Stage(table, columns, folder) as stage,
    ):
        for sheet, cells in _sheets(book, table.name, options.sheet):
            rows = map(mark_errors, cells) if copy else cells
            if found := _find_header(rows, table.is_header, []):
                line, header = found
                if not any(column.header in header for column in dates):
                    headers.positions(header, dates, f"{table.name}, sheet '{sheet}',")
                # A column that only other sheets have is blank in this one.
                absent = tuple({column.header: None for column in columns}.keys() - set(header))
                stage.add(header, enumerate(rows, line + 1), sheet, _as_text, absent)
    return stage.result()


def _find_header(
    rows: Rows, is_header: HeaderTest, seen: list[Sequence[Any]]
) -> tuple[int, tuple[str, ...]] | None:
    for line, row in enumerate(islice(rows, limits.ROWS_ABOVE_HEADER + 1), 1):
        header = headers.folded(_as_text(cell, Kind.TEXT) for cell in row)
        if any(header) and is_header(header):
            return line, header
        seen.append(row)
    return None


def _sheets(book: CalamineWorkbook, name: str, wanted: str | None) -> Iterator[tuple[str, Rows]]:
    names = [each.name for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    chosen = [each for each in names if wanted is None or fold(each) == fold(wanted)]
    if wanted is not None and not chosen:
        raise InputError(f"{name} has no sheet '{wanted}'. {suggest(wanted, names)}")
    for each in chosen:
        sheet = book.get_sheet_by_name(each)
        if sheet.start is not None:
            yield each, sheet.iter_rows()


def _as_text(cell: Any, kind: Kind) -> str:
    if isinstance(cell, ErrorCell):
        return "" if kind == Kind.TEXT else cell.shown
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        if cell.is_integer():
            return str(int(cell))
        if kind != Kind.NUMBER:
            return f"{cell:.15g}"
        # 1.234 becomes 1234e-3: a stored number has no decimal mark to decide about.
        sign, digits, power = Decimal(repr(cell)).as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}e{power}" if digits else str(cell)
    if isinstance(cell, datetime) and kind != Kind.TEXT:
        return date.isoformat(cell)
    return str(cell)


@contextmanager
def _opened(path: Path, name: str, format_: str) -> Iterator[CalamineWorkbook]:
    try:
        # Calamine trusts the suffix, and explains a fault only where it has one to go by.
        with path.open("rb") as file:
            is_well_named = path.suffix == f".{format_}"
            with CalamineWorkbook.from_object(path if is_well_named else file) as book:
                yield book
    except PasswordError:
        raise _has_password(name) from None
    except BaseException as error:
        # A panic in calamine is no Exception, and its class can't be imported.
        is_panic = type(error).__name__ == "PanicException"
        if is_panic or isinstance(error, CalamineError) or type(error) is OSError:
            raise _damaged(name) from None
        raise


def _has_password(name: str) -> InputError:
    return InputError(f"{name} is protected by a password. Save a copy without one.")


def _damaged(name: str) -> InputError:
    return InputError(f"{name} is damaged, or is no workbook. Save it again as .xlsx or CSV.")


def _too_large(name: str) -> InputError:
    return InputError(
        f"{name} unpacks to over {limits.WORKBOOK_BYTES // limits.MB:,} MB or over "
        f"{limits.PACKING_RATIO} times its size, which is the limit. Save it as CSV."
    )


def _check_xls(path: Path, name: str) -> None:
    if path.stat().st_size > limits.WORKBOOK_BYTES:
        raise _too_large(name)
    if _ENCRYPTED in path.read_bytes():
        raise _has_password(name)


def _check_xlsx(path: Path, name: str) -> None:
    allowed = max(limits.BYTES_AT_ANY_RATIO, limits.PACKING_RATIO * path.stat().st_size)
    try:
        with zipfile.ZipFile(path) as archive:
            parts = archive.infolist()
            if any(part.flag_bits & 1 for part in parts):
                raise _has_password(name)
            if not any(part.filename.lower().endswith("workbook.xml") for part in parts):
                raise InputError(
                    f"{name} is a zip archive or another program's document, not an Excel "
                    "workbook. Unpack it, or save it as .xlsx or CSV."
                )
            if sum(part.file_size for part in parts) > min(allowed, limits.WORKBOOK_BYTES):
                raise _too_large(name)
            for part in parts:
                with archive.open(part) as content:
                    _check_extent(content, name)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise _damaged(name) from None


def _check_extent(content: IO[bytes], name: str) -> None:
    """Calamine sets memory aside for the whole rectangle around a sheet's filled cells."""
    width, height, rest = 0, 0, b""
    while chunk := content.read(limits.MB):
        if cells := _FILLED_CELL.findall(rest + chunk):
            letters, rows = zip(*cells, strict=True)
            width = max(width, *map(_column_number, set(letters)))
            height = max(height, *map(int, set(rows)))
        rest = chunk[-200:]
        if width * height > limits.SHEET_CELLS:
            raise InputError(
                f"{name} has a sheet that spans {height:,} rows and {width:,} columns, and the "
                f"limit is {limits.SHEET_CELLS:,} cells. Delete stray cells far from the table, "
                "or save it as CSV."
            )


def _column_number(letters: bytes) -> int:
    return sum((code - 64) * 26**place for place, code in enumerate(letters.upper()[:-9:-1]))
