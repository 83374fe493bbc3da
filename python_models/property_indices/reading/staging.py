"""Copies the asked-for cells of an untidy table to a Parquet file, passing over what is no row."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, Self

from property_indices.common.errors import InputError
from property_indices.common.text import fold
from property_indices.reading import headers
from property_indices.reading.footers import Footers
from property_indices.reading.model import Column, Kind, ReadOptions, Staged, Table
from property_indices.reading.only_rows import row_test
from property_indices.reading.scratch import ParquetRows, parquet_scan
from property_indices.reading.words import excerpt

MOST_FOOTER_ROWS = 30


class Stage:
    """Takes the rows under one header or, from a workbook, under one header for each sheet."""

    def __init__(self, table: Table, columns: Sequence[Column], folder: Path) -> None:
        self._table, self._columns, self._path = table, columns, folder / "rows.parquet"
        types = {"line": "int64", "sheet": "string", "row_problem": "string"}
        self._out = ParquetRows(
            self._path, types | {f"v{n}": "string" for n in range(len(columns))}
        )
        self._skipped = 0
        self._possible_sums: list[tuple[str | None, int]] = []
        self.undecodable: int | None = None
        self.has_second_header = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._out.__exit__()

    def result(self, encoding: str | None = None) -> Staged:
        sql = f"select * from {parquet_scan(self._path)}"
        return Staged(sql, self._out.count, self._skipped, encoding, tuple(self._possible_sums))

    def add(
        self,
        header: tuple[str, ...],
        rows: Iterable[tuple[int, Sequence[Any]]],
        sheet: str | None = None,
        as_text: Callable[[Any, Kind], str] | None = None,
        absent: tuple[str, ...] = (),
        options: ReadOptions | None = None,
    ) -> None:
        """Takes rows with their lines.

        `as_text` is for cells that are not all text. The `absent` columns are read as blank.
        """
        name = self._table.name if sheet is None else f"{self._table.name}, sheet '{sheet}'"
        names = frozenset(filter(None, header))
        probe = next(at for at, cell in enumerate(header) if cell)
        blanks = [""] * len(absent)
        # The last rows wait here, until it is known whether they end the table.
        held: deque[tuple[int, Sequence[Any]]] = deque()

        def picker() -> _Picker:
            separator = self._table.separator or ","
            return _Picker(header + absent, self._columns, name, separator, as_text)

        def write(line: int, cells: Sequence[Any]) -> None:
            problem, values = pick(line, [*cells, *blanks] if blanks else cells)
            self._out.append((line, sheet, problem, *values))

        def finish() -> None:
            footers = Footers(header, self._columns)
            while held and footers.match(held[-1][1]):
                held.pop()
                self._skipped += 1
            if held and footers.may_be_sum(held[-1][1]):
                self._possible_sums.append((sheet, held[-1][0]))
            while held:
                write(*held.popleft())
            self.undecodable = self.undecodable or pick.undecodable

        def test() -> Callable[[Sequence[object]], bool] | None:
            return row_test(header, options) if options and options.only_rows else None

        pick, is_wanted = picker(), test()
        for line, cells in rows:
            lead = str(cells[probe]).strip().lstrip("\ufeff") if probe < len(cells) else ""
            if not lead and not "".join(map(str, cells)).strip():
                self._skipped += 1
                continue
            if fold(lead).strip('"') in names:
                again = tuple(cell.strip('"') for cell in headers.folded(cells))
                is_same = names == frozenset(filter(None, again))
                if is_same or (len(names & set(again)) > 1 and self._table.is_header(again)):
                    # Files pasted together: each part may have its own order of columns.
                    finish()
                    wanted = [column for column in self._columns if column.header not in absent]
                    headers.positions(again, wanted, f"{name}: the header on line {line}")
                    header, self.has_second_header = again, True
                    pick, is_wanted = picker(), test()
                    self._skipped += 1
                    continue
            if is_wanted and not is_wanted(cells):
                self._skipped += 1
                continue
            held.append((line, cells))
            if len(held) > MOST_FOOTER_ROWS:
                write(*held.popleft())
        finish()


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
        self._namesakes = [(found[0], other) for found in places for other in found[1:]]
        self._kinds = [column.kind for column in columns]
        self._header, self._name, self._as_text = header, name, as_text
        self._named = max(at for at, cell in enumerate(header) if cell) + 1
        self._nothing: list[str | None] = [None] * len(columns)
        self._separator = separator
        self.undecodable: int | None = None

    def __call__(self, line: int, cells: Sequence[Any]) -> tuple[str | None, Sequence[str | None]]:
        if not self._named <= len(cells) <= len(self._header):
            count = f"{len(cells)} field{'s' * (len(cells) != 1)}"
            return self._problem(f"{count} where the header has {len(self._header)}", cells)
        for one, other in self._namesakes:
            if str(cells[one]).strip() != str(cells[other]).strip():
                raise InputError(
                    f"{self._name} has two columns named '{self._header[one]}', which differ on "
                    f"line {line}. Rename or delete one."
                )
        values = [cells[at] for at in self._places]
        if self._as_text:
            return None, list(map(self._as_text, values, self._kinds))
        joined = "".join(values)
        if "\0" in joined:
            # Fixed-width exports pad their text with NULs.
            values = [
                value.rstrip("\0") if kind == Kind.TEXT else value
                for value, kind in zip(values, self._kinds, strict=True)
            ]
            joined = "".join(values)
        if "\ufffd" in joined or "\0" in joined:
            self.undecodable = self.undecodable or line
            return self._problem("damaged characters", cells)
        return None, values

    def _problem(self, cause: str, cells: Sequence[Any]) -> tuple[str, Sequence[str | None]]:
        return f"{cause}: {excerpt(self._separator.join(map(str, cells)))}", self._nothing
