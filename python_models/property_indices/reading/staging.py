"""Copies the asked-for cells of an untidy table to a Parquet file, passing over what is no row."""

import glob
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, Self

from property_indices.errors import InputError
from property_indices.reading import headers
from property_indices.reading.model import Column, Kind, Staged, Table
from property_indices.reading.words import excerpt, is_null, simplify
from property_indices.text import fold, sql_text

_BATCH_ROWS = 30_000
_MOST_FOOTER_ROWS = 30
_TOTAL = re.compile(
    r"\W*(?:(?:grand|sub)[ -]?)?"
    r"(?:totals?|sum|average|count|الإجمالي|الاجمالي|إجمالي|المجموع|σύνολο|summe|gesamt)"
    r"(?: (?:of|for|all|sales|rows|records|price|value|amount|result|transactions)\b.*)?[\W\d]*"
    r"(?:rows|records|sales)?\W*"
)
_WORD = re.compile(r"[^\W\d_]{3}")


def parquet_scan(path: Path) -> str:
    """SQL that reads one Parquet file, whatever characters its path holds."""
    return f"read_parquet({sql_text(glob.escape(str(path)))}, hive_partitioning = false)"


class ParquetRows:
    """Writes rows to a Parquet file in batches. `types` gives each column's Arrow type."""

    def __init__(self, path: Path, types: dict[str, str]) -> None:
        import pyarrow as pa
        import pyarrow.parquet as pq

        self._schema = pa.schema(list(types.items()))
        self._writer = pq.ParquetWriter(path, self._schema)
        self._batch: list[Sequence[object]] = []
        self.count = 0

    def append(self, row: Sequence[object]) -> None:
        self._batch.append(row)
        if len(self._batch) >= _BATCH_ROWS:
            self._flush()

    def _flush(self) -> None:
        import pyarrow as pa

        if self._batch:
            values = list(zip(*self._batch, strict=True))
            self._writer.write_table(pa.table(values, schema=self._schema))
            self.count += len(self._batch)
            self._batch.clear()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._flush()
        self._writer.close()


class Footers:
    """Tells a totals row or a footnote from a record."""

    def __init__(self, header: Sequence[str], columns: Sequence[Column], name: str) -> None:
        places = headers.positions(header, columns, name)
        kinds = [(found[0], column.kind) for found, column in zip(places, columns, strict=True)]
        self._dates = [at for at, kind in kinds if kind in (Kind.DATE, Kind.PERIOD)]
        self._has_figures = any(kind != Kind.TEXT for _, kind in kinds)
        self._width = len(header)
        self._first = next((at for at, cell in enumerate(header) if cell), 0)

    def match(self, cells: Sequence[object]) -> bool:
        filled = {at: text for at, cell in enumerate(cells) if (text := simplify(str(cell)))}
        if not filled:
            return True
        first = next(iter(filled.values()))
        dated = [filled[at] for at in self._dates if not is_null(filled.get(at, ""))]
        is_dated = any(re.search(r"\d", text) and not _is_prose(text) for text in dated)
        labels = [text for text in filled.values() if _WORD.search(text) and not is_null(text)]
        if any(map(_TOTAL.fullmatch, labels)) and not is_dated and self._has_figures:
            # A look-up table may well end with a row for the total: it has no dates to lack.
            return bool(self._dates) and sum(not re.search(r"\d", text) for text in labels) <= 2
        if self._width == 1 or min(filled) > self._first:
            return False
        if len(cells) < self._width and len(filled) > 1:
            # A sentence with separators in it, unlike a record that was cut short.
            return not is_dated and _is_prose(first) and len(labels) == len(filled)
        if len(filled) > 1 or is_dated:
            return False
        if self._dates:
            return _is_prose(first) or first.isalpha() or not any(map(str.isalnum, first))
        # In a look-up table a name alone can be a row, as where a blank value means something.
        return (len(cells) < self._width and _is_prose(first)) or bool(
            re.search(r"^[*#]|: ", first)
        )


def _is_prose(text: str) -> bool:
    """Words that could not be a date or an id."""
    from property_indices.reading.dates import is_dateish

    has_words = bool(_WORD.search(text)) and (" " in text or text[0] in "*#(" or text[-1] == ":")
    return has_words and not is_dateish(text)


class Stage:
    """Takes the rows under one header or, from a workbook, under one header for each sheet."""

    def __init__(self, table: Table, columns: Sequence[Column], folder: Path) -> None:
        self._table, self._columns, self._path = table, columns, folder / "rows.parquet"
        types = {"line": "int64", "sheet": "string", "row_problem": "string"}
        self._out = ParquetRows(
            self._path, types | {f"v{n}": "string" for n in range(len(columns))}
        )
        self._skipped = 0
        self.undecodable: int | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._out.__exit__()

    def result(self, encoding: str | None = None) -> Staged:
        sql = f"select * from {parquet_scan(self._path)}"
        return Staged(sql, self._out.count, self._skipped, encoding)

    def add(
        self,
        header: tuple[str, ...],
        rows: Iterable[Sequence[Any]],
        first_line: int,
        sheet: str | None = None,
        as_text: Callable[[Any, Kind], str] | None = None,
    ) -> None:
        """`as_text` is for cells that are not all text."""
        name = self._table.name if sheet is None else f"{self._table.name}, sheet '{sheet}'"
        pick = _Picker(header, self._columns, name, self._table.separator or ",", as_text)
        footers = Footers(header, self._columns, name)
        names = frozenset(filter(None, header))
        probe = next(at for at, cell in enumerate(header) if cell)
        held: list[tuple[int, Sequence[Any]]] = []

        def write(line: int, cells: Sequence[Any]) -> None:
            problem, values = pick(line, cells)
            self._out.append((line, sheet, problem, *values))

        for line, cells in enumerate(rows, first_line):
            lead = str(cells[probe]).strip().lstrip("\ufeff") if probe < len(cells) else ""
            if not lead and not "".join(map(str, cells)).strip():
                self._skipped += 1
                continue
            if fold(lead).strip('"') in names:
                again = tuple(cell.strip('"') for cell in headers.folded(cells))
                if names == frozenset(filter(None, again)):
                    # Files pasted together: each part may have its own order of columns.
                    if again != header:
                        for row in held:
                            write(*row)
                        held.clear()
                        pick = _Picker(again, self._columns, name, pick.separator, as_text)
                        header, footers = again, Footers(again, self._columns, name)
                    self._skipped += 1
                    continue
            held.append((line, cells))
            if len(held) > _MOST_FOOTER_ROWS:
                write(*held.pop(0))
        while held and footers.match(held[-1][1]):
            held.pop()
            self._skipped += 1
        for row in held:
            write(*row)
        self.undecodable = pick.undecodable


class _Picker:
    """Takes the asked-for cells from a row, or says what is wrong with the row."""

    def __init__(
        self,
        header: Sequence[str],
        columns: Sequence[Column],
        name: str,
        separator: str,
        as_text: Callable[[Any, Kind], str] | None,
    ) -> None:
        places = headers.positions(header, columns, name)
        self._places = [found[0] for found in places]
        self._twins = [(found[0], other) for found in places for other in found[1:]]
        self._kinds = [column.kind for column in columns]
        self._header, self._name, self._as_text = header, name, as_text
        self._named = max(at for at, cell in enumerate(header) if cell) + 1
        self._nothing: list[str | None] = [None] * len(columns)
        self.separator = separator
        self.undecodable: int | None = None

    def __call__(self, line: int, cells: Sequence[Any]) -> tuple[str | None, Sequence[str | None]]:
        if not self._named <= len(cells) <= len(self._header):
            count = f"{len(cells)} field{'s' * (len(cells) != 1)}"
            return self._problem(f"{count} where the header has {len(self._header)}", cells)
        for one, other in self._twins:
            if str(cells[one]).strip() != str(cells[other]).strip():
                raise InputError(
                    f"{self._name} has two columns named '{self._header[one]}', which differ on "
                    f"line {line}. Rename or delete one."
                )
        values = [cells[at] for at in self._places]
        if self._as_text:
            return None, list(map(self._as_text, values, self._kinds))
        joined = "".join(values)
        if "\ufffd" in joined or "\0" in joined:
            self.undecodable = self.undecodable or line
            return self._problem("damaged characters", cells)
        return None, values

    def _problem(self, cause: str, cells: Sequence[Any]) -> tuple[str, Sequence[str | None]]:
        return f"{cause}: {excerpt(self.separator.join(map(str, cells)))}", self._nothing
