"""Open a file with the build's own reader, and describe the values in each column."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import pandas as pd
from duckdb import DuckDBPyConnection

from property_indices.cli.guessing import names
from property_indices.common.errors import InputError
from property_indices.common.text import fold, sql_name
from property_indices.loading.folder import InputFile
from property_indices.loading.recognition import Opened
from property_indices.reading.amounts import Amount, parse_amount, parse_any
from property_indices.reading.dates import parse_date
from property_indices.reading.headers import folded
from property_indices.reading.model import Column, HeaderNotFound, Kind, Table, Unit
from property_indices.reading.tables import open_table, read_table
from property_indices.reading.wording import date_wording, form_of, number_wording
from property_indices.reading.words import is_null, simplify

_SAMPLE_ROWS = 3000
# The share of a column's values that must read as dates, or as numbers, for it to be of that kind.
_MOSTLY = 0.8


@dataclass(eq=False)
class Sampled:
    """A column's text in a sample of `total` rows. Every column of a file has the same rows."""

    name: str
    texts: Sequence[str | None]
    total: int

    def __post_init__(self) -> None:
        self.quoted = sql_name(self.name)
        self.counts = Counter(fold(text or "") for text in self.texts)
        simple = [simplify(text or "") for text in self.texts]
        self.filled = [text for text in simple if text and not is_null(text)]
        self.filled_share, self.distinct = len(self.filled) / len(simple), set(self.filled)
        self._forms = Counter(map(form_of, self.filled[:500]))
        plain = number_wording(self._forms, self._forms.total()).plain
        # What may be written beside its numbers, once it is mapped.
        unit = Unit.PRICE if self.name in names.MONEY else Unit.SQM
        unit_or_none = unit if self.name in names.MONEY | names.SIZE else None
        self.amounts = [parse_amount(plain(text), unit_or_none) for text in self.filled[:100]]
        parsed = {text: _parse(plain(text), unit_or_none) for text in self.distinct}
        points, commas, signs = zip(*(parsed.get(one, (None,) * 3) for one in simple), strict=True)
        # Where both readings fit, 250.000 is likelier a price than 250 is.
        read = max(points, commas, key=lambda one: (-one.count(None), sum(filter(None, one))))
        self.numbers = pd.Series(read, dtype=float).dropna()
        self.is_number = len(self.numbers) >= max(1, _MOSTLY * len(self.filled))
        self.is_whole = self.is_number and (self.numbers % 1 == 0).mean() > 0.95
        self.has_currency = len(signs) - signs.count(None) > len(self.filled) / 2
        # Registries write 0 for a price or a year that they don't know.
        self.positive = self.numbers[self.numbers > 0]
        self.median = float(self.positive.median()) if len(self.positive) else 0.0

    def matches(self, pattern: str) -> bool:
        found = sum(bool(re.fullmatch(pattern, text)) for text in self.filled)
        return found >= max(1, _MOSTLY * len(self.filled))

    def lies_within(self, low: float, high: float) -> bool:
        return self.is_whole and self.positive.between(low, high).mean() > 0.95

    @property
    def has_units(self) -> bool:
        return self.is_number and self.matches(r".*\d.*[^\W\d_].*")

    @property
    def is_counter(self) -> bool:
        """Whether it numbers the rows, and so would give the next file's deals the same ids."""
        low, high = self.numbers.min(), self.numbers.max()
        is_low = low <= max(2, self.total / 100) and high < 20 * self.total
        is_dense = high - low < 1.05 * self.total and names.COUNTER.is_all_of(self.name)
        return self.is_whole and self.name in names.COUNTER | names.ID and (is_low or is_dense)

    @cached_property
    def days(self) -> list[date]:
        """The first values, if it is a column of dates."""
        # Any five-digit number passes for one of Excel's dates.
        is_compact = self.matches(r"(19[5-9]|20[0-4])\d(0[1-9]|1[0-2])([0-3]\d)?")
        if self.is_number and not (is_compact or (self.name in names.DATE and self.median > 3000)):
            return []
        plain = date_wording(self._forms, self._forms.total(), f"column '{self.name}'").plain
        readings = [parse_date(plain(text)) for text in self.filled[:500]]
        days = [day for one, other in readings if (day := one or other)]
        return days if len(days) >= _MOSTLY * len(readings) else []


def _parse(simple: str, unit: Unit | None) -> tuple[float | None, float | None, str | None]:
    amount: Amount | None = parse_amount(simple, unit) if unit else None
    return (amount.with_point, amount.with_comma, amount.currency) if amount else parse_any(simple)


def find_table(file: InputFile) -> Table:
    """For a file of no known layout: the header names a date and a price, or is the likeliest."""
    with suppress(HeaderNotFound):
        return open_table(file.path, file.name, file.options, _names_a_deal)
    try:
        return open_table(file.path, file.name, file.options, lambda _: False)
    except HeaderNotFound as error:
        likeliest = folded(error.header)
    return open_table(file.path, file.name, file.options, lambda row: tuple(row) == likeliest)


def _names_a_deal(row: Sequence[str]) -> bool:
    dates = {cell for cell in row if cell in names.DATE}
    prices = {cell for cell in row if cell in names.PRICE | names.RENT}
    # A row split at the wrong separator can also hold both words, but in cells that hold the rest.
    is_split = not any(mark in cell for cell in row for mark in ";|")
    return bool(dates and prices) and len(dates | prices) > 1 and is_split


def survey(connection: DuckDBPyConnection, files: list[Opened]) -> list[Sampled]:
    """Every column that has a name of its own, from up to eight files with one header."""
    header, files = files[0].table.header, files[:: -(-len(files) // 8)]
    cells = [cell for cell in header if cell and header.count(cell) == 1]
    texts, total, errors = {cell: list[str | None]() for cell in cells}, 0, []
    for opened in files:
        # A Parquet column of lists or geometry can't be read as text, and needn't be.
        for batch in [[one] for one in cells] if opened.table.format == "parquet" else [cells]:
            columns = [Column(f"column_{at}", cell, Kind.TEXT) for at, cell in enumerate(batch)]
            try:
                with read_table(opened.table, columns, opened.file.options) as reading:
                    rows = connection.execute(
                        f"select {', '.join(['line', *(one.name for one in columns)])} "
                        f"from ({reading.sql}) where row_problem is null "
                        f"order by hash(line), sheet limit {_SAMPLE_ROWS // len(files)}"
                    ).fetchall()
            except InputError as error:
                errors.append(error)
                continue
            total += reading.facts.rows if batch[:1] == cells[:1] else 0
            for at, cell in enumerate(batch, start=1):
                texts[cell] += [row[at] for row in rows]
    if errors and not any(texts.values()):
        raise errors[0]
    return [Sampled(cell, found, total) for cell, found in texts.items() if found]
