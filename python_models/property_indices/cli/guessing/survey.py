"""Open a file with the build's own reader, and describe the values in each column."""

import math
import statistics
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import duckdb

from property_indices.cli.guessing import names
from property_indices.common.errors import InputError
from property_indices.loading.folder import InputFile
from property_indices.loading.layouts import recognise
from property_indices.reading import Column, HeaderNotFound, Kind, Table, open_table, read_table
from property_indices.reading.amounts import parse_any
from property_indices.reading.dates import parse_date
from property_indices.reading.headers import folded
from property_indices.reading.words import is_null, simplify

_SAMPLE_ROWS = 3000
# The share of a column's values that must read as dates, or as numbers, for it to be of that kind.
_MOSTLY = 0.8


@dataclass(frozen=True)
class Sampled:
    """A column's text in a sample of rows. Every column of a file has the same rows."""

    name: str
    texts: Sequence[str | None]

    @cached_property
    def filled(self) -> list[str]:
        return [text for text in self.texts if text is not None and not is_null(simplify(text))]

    @property
    def filled_share(self) -> float:
        return len(self.filled) / len(self.texts)

    @cached_property
    def distinct(self) -> set[str]:
        return set(map(simplify, self.filled))

    @cached_property
    def _parsed(self) -> list[tuple[float | None, float | None, str | None]]:
        return [parse_any(simplify(text or "")) for text in self.texts]

    @cached_property
    def aligned(self) -> list[float | None]:
        """Each row's number, roughly: the reader settles the decimal mark later."""
        points, commas = [row[0] for row in self._parsed], [row[1] for row in self._parsed]
        # Where both readings fit, 250.000 is likelier a price than 250 is.
        return max(points, commas, key=lambda read: (-read.count(None), sum(filter(None, read))))

    @cached_property
    def numbers(self) -> list[float]:
        return [number for number in self.aligned if number is not None]

    @property
    def is_number(self) -> bool:
        return bool(self.numbers) and len(self.numbers) >= _MOSTLY * len(self.filled)

    @property
    def is_whole(self) -> bool:
        return all(number.is_integer() for number in self.numbers)

    @property
    def has_currency(self) -> bool:
        return sum(row[2] is not None for row in self._parsed) > len(self.filled) / 2

    @cached_property
    def median(self) -> float:
        """Of the positive numbers: registries write 0 for a price that they don't know."""
        return statistics.median([number for number in self.numbers if number > 0] or [0])

    @cached_property
    def is_date(self) -> bool:
        # Any five-digit number passes for one of Excel's dates.
        if not self.filled or (self.is_number and self.name not in names.DATE):
            return False
        return len(list(filter(None, self.days))) >= _MOSTLY * len(self.days)

    @cached_property
    def days(self) -> list[date | None]:
        """The first values as dates, in whichever order of day and month fits."""
        readings = (parse_date(simplify(text)) for text in self.filled[:500])
        return [day_first or month_first for day_first, month_first in readings]

    def log_correlation(self, other: "Sampled") -> float:
        pairs = [
            (math.log(mine), math.log(theirs))
            for mine, theirs in zip(self.aligned, other.aligned, strict=True)
            if mine and theirs and mine > 0 and theirs > 0
        ]
        try:
            return statistics.correlation([x for x, _ in pairs], [y for _, y in pairs])
        except statistics.StatisticsError:
            return 0.0


def find_table(file: InputFile) -> Table:
    """The header is a row that a build knows, else one that names a date and a price."""
    for is_header in (lambda row: recognise(row, file) is not None, _names_a_deal):
        with suppress(HeaderNotFound):
            return open_table(file.path, file.name, file.options, is_header)
    try:
        return open_table(file.path, file.name, file.options, lambda _: False)
    except HeaderNotFound as error:
        likeliest = folded(error.header)
    return open_table(file.path, file.name, file.options, lambda row: tuple(row) == likeliest)


def _names_a_deal(row: Sequence[str]) -> bool:
    dates = {cell for cell in row if cell in names.DATE}
    prices = {cell for cell in row if cell in names.PRICE or cell in names.RENT}
    # A row split at the wrong separator can also hold both words, but in cells that hold the rest.
    is_split = not any(mark in cell for cell in row for mark in ";|")
    return bool(dates and prices) and len(dates | prices) > 1 and is_split


def sample_columns(
    connection: duckdb.DuckDBPyConnection, file: InputFile, table: Table
) -> list[Sampled]:
    """Every column that has a name of its own. A file with no rows has none."""
    headers = [cell for cell in table.header if cell and table.header.count(cell) == 1]
    try:
        return _sample(connection, file, table, headers)
    except InputError:
        if table.format != "parquet":
            raise
    # A Parquet column of lists or geometry can't be read as text, and needn't be.
    readable = []
    for header in headers:
        with suppress(InputError):
            readable += _sample(connection, file, table, [header])
    return readable


def _sample(
    connection: duckdb.DuckDBPyConnection, file: InputFile, table: Table, headers: list[str]
) -> list[Sampled]:
    columns = [Column(f"column_{at}", header, Kind.TEXT) for at, header in enumerate(headers)]
    if not columns:
        return []
    with read_table(connection, table, columns, file.options) as reading:
        rows = connection.execute(
            f"select {', '.join(column.name for column in columns)} from ({reading.sql}) "
            f"where row_problem is null order by hash(line), sheet limit {_SAMPLE_ROWS}"
        ).fetchall()
    return [Sampled(*pair) for pair in zip(headers, zip(*rows, strict=True), strict=False)]
