"""Columns of numbers, dates, periods and flags: a survey of their values, then SQL to type them.

Plain numbers are cast in SQL. Any other value is parsed once for each distinct spelling, in
Python and in both readings, into a look-up file that the final query joins.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from duckdb import DuckDBPyConnection

from property_indices.errors import InputError
from property_indices.reading import dates
from property_indices.reading.evidence import Evidence, Seen
from property_indices.reading.model import Column, Kind
from property_indices.reading.numbers import parse_number
from property_indices.reading.scratch import ParquetRows, parquet_scan
from property_indices.reading.words import is_null, parse_flag, simplify
from property_indices.text import sql_name, sql_text

Parse = tuple[object, object, str | None]


@dataclass(frozen=True)
class Source:
    """The staged rows, and what is needed to survey them."""

    cursor: DuckDBPyConnection
    sql: str
    folder: Path
    name: str


class ParsedColumn:
    """A column whose values are looked up."""

    arrow_type: str
    sql_type: str

    def __init__(self, column: Column, position: int, source: Source) -> None:
        self.column, self.source = column, source
        self.text, self.alias = f"staged.v{position}", f"lookup{position}"
        self.evidence = Evidence(column.header)
        self.choice = 0
        self.path = source.folder / f"{self.alias}.parquet"
        self.has_lookup = self.has_currency = False

    def parse(self, simple: str) -> Parse:
        raise NotImplementedError

    def key(self) -> str:
        """SQL for the text to look up: null where there is no need."""
        return self.text

    def note(self, text: str, count: int, line: int, parsed: Parse) -> None:
        first, second, currency = parsed
        if first != second:
            fits_both = first is not None and second is not None
            seen = self.evidence.either if fits_both else self.evidence.only[first is None]
            seen.add(count, line, text)
        self.has_currency = self.has_currency or currency is not None

    def spellings(self) -> Iterator[tuple[str, int, int]]:
        result = self.source.cursor.execute(
            f"select spelling, count(*), min(line) from (select {self.key()} as spelling, line "
            f"from ({self.source.sql}) as staged) where spelling is not null group by spelling"
        )
        while batch := result.fetchmany(10_000):
            yield from batch

    def survey(self) -> None:
        types = {"spelling": "string", "reading0": self.arrow_type, "reading1": self.arrow_type}
        with ParquetRows(self.path, types | {"currency": "string"}) as lookup:
            for text, count, line in self.spellings():
                simple = simplify(text)
                if not is_null(simple):
                    parsed = self.parse(simple)
                    self.note(text, count, line, parsed)
                    lookup.append((text, *parsed))
        self.has_lookup = lookup.count > 0

    def join(self) -> str:
        if not self.has_lookup:
            return ""
        scan = parquet_scan(self.path)
        return f"left join {scan} as {self.alias} on {self.key()} = {self.alias}.spelling"

    def value(self) -> str:
        return f"{self.alias}.reading{self.choice}" if self.has_lookup else f"null::{self.sql_type}"

    def is_bad(self) -> str:
        if not self.has_lookup:
            return "false"
        return f"{self.alias}.spelling is not null and {self.alias}.reading{self.choice} is null"

    def outputs(self) -> list[str]:
        name = self.column.name
        return [
            f"{self.value()} as {sql_name(name)}",
            f"case when {self.is_bad()} then {self.text} end as {sql_name(name + '__bad')}",
        ]


class FlagColumn(ParsedColumn):
    arrow_type, sql_type = "bool", "boolean"

    def parse(self, simple: str) -> Parse:
        return parse_flag(simple), parse_flag(simple), None


class NumberColumn(ParsedColumn):
    """Reading 0 has a decimal point, reading 1 a decimal comma."""

    arrow_type, sql_type = "double", "double"

    def __init__(self, column: Column, position: int, source: Source, is_numeric: bool) -> None:
        super().__init__(column, position, source)
        self.is_numeric = is_numeric
        self._cast = f"try_cast({self.text} as double)"
        self._is_plain = f"isfinite({self._cast})"
        self._has_point = f"contains({self.text}, '.')"
        # Such as 1.234, which may be a thousand and more. The cheap test spares most the regex.
        self._is_grouped = (
            f"case when {self.text} like '%.___' or suffix({self.text}, ' ') "
            f"or suffix({self.text}, chr(9)) or suffix({self.text}, chr(10)) "
            rf"then regexp_full_match({self.text}, '\s*[-+]?[1-9][0-9]{{0,2}}\.[0-9]{{3}}\s*') "
            "else false end"
        )

    def parse(self, simple: str) -> Parse:
        return parse_number(simple)

    def key(self) -> str:
        return f"case when {self._is_plain} then null else {self.text} end"

    def note(self, text: str, count: int, line: int, parsed: Parse) -> None:
        super().note(text, count, line, parsed)
        point, comma, currency = parsed
        if isinstance(point, float) and isinstance(comma, float) and point != comma:
            three_decimals = int(abs(comma) < abs(point))
            self.evidence.odd.add(three_decimals)
            if currency:
                self.evidence.unlikely.add(three_decimals)

    def survey(self) -> None:
        sort = (
            f"case when {self._is_plain} then case when not {self._has_point} then 0 "
            f"when {self._is_grouped} then 1 else 2 end when {self.text} <> '' then 3 else 0 end"
        )
        found = self.source.cursor.execute(
            f"select {sort}, count(*), min(line), arg_min({self.text}, line) "
            f"from ({self.source.sql}) as staged group by all"
        ).fetchall()
        for number, count, line, text in found:
            if number == 3:
                super().survey()
            elif number and not self.is_numeric:
                (self.evidence.either, self.evidence.only[0])[number - 1].add(count, line, text)
                if number == 1:
                    self.evidence.odd.add(0)

    def value(self) -> str:
        plain = self._cast
        if self.choice and not self.is_numeric:
            plain = (
                f"case when not {self._has_point} then {plain} when {self._is_grouped} "
                f"then try_cast(replace({self.text}, '.', '') as double) end"
            )
        if not self.has_lookup:
            return plain
        return f"case when {self._is_plain} then {plain} else {super().value()} end"

    def is_bad(self) -> str:
        if not self.choice or self.is_numeric:
            return super().is_bad()
        stray_point = f"{self._is_plain} and {self._has_point} and not {self._is_grouped}"
        return f"({super().is_bad()}) or ({stray_point})"

    def outputs(self) -> list[str]:
        currency = f"{self.alias}.currency" if self.has_currency else "null::varchar"
        return [*super().outputs(), f"{currency} as {sql_name(self.column.name + '__currency')}"]


class DateColumn(ParsedColumn):
    """Dates or periods. Reading 0 is day first, reading 1 month first."""

    def __init__(
        self, column: Column, position: int, source: Source, given: dates.DateFormat | None
    ) -> None:
        super().__init__(column, position, source)
        self._is_period, self._given = column.kind == Kind.PERIOD, given
        self.arrow_type, self.sql_type = (
            ("string", "varchar") if self._is_period else ("date32", "date")
        )
        self._commonest: tuple[int, str] = (0, "")
        self._either: tuple[set[date], set[date]] = (set(), set())
        self._fixed_days: Counter[bool] = Counter()
        self._year_first = Seen()
        self._years: tuple[set[int], set[int]] = (set(), set())
        self._last: dates.Readings = (None, None)

    def key(self) -> str:
        # Without the time of day, even a huge file has only thousands of spellings.
        text = self.text
        return (
            f"case when strlen({text}) <= 10 then {text} "
            f"when {text} like '____-__-__ __:__:__' then split_part({text}, ' ', 1) "
            rf"when regexp_full_match({text}, '[0-9]{{5}}[.,][0-9]+') then left({text}, 5) "
            f"else regexp_replace({text}, {sql_text(dates.TIME_OF_DAY)}, '') end"
        )

    def parse(self, simple: str) -> Parse:
        self._last = (None, None)
        if self._is_period and (span := dates.parse_span(simple)):
            return span, span, None
        if self._given:
            first = second = self._given.parse(simple)
        else:
            first, second = self._last = dates.parse_date(simple)
        if self._is_period:
            return first and first.isoformat(), second and second.isoformat(), None
        return first, second, None

    def note(self, text: str, count: int, line: int, parsed: Parse) -> None:
        super().note(text, count, line, parsed)
        first, second = self._last
        if not (day := first or second):
            return
        self._commonest = max(self._commonest, (count, text))
        if first and second and first != second:
            self._either[0].add(first)
            self._either[1].add(second)
        elif first == second and day.day != day.month:
            self._fixed_days[day.day > 12] += 1
        if len(text.strip()) <= 8:
            other = dates.parse_short_year_first(simplify(text))
            self._years[0].add(day.year)
            if other:
                self._years[1].add(other.year)
                self._year_first.add(count, line, text)
            elif first != second:
                self._years[1].update((dates.YEARS[0], dates.YEARS[-1]))

    def survey(self) -> None:
        super().survey()
        for choice, days in enumerate(self._either):
            # One date a month, always on the 1st, is far likelier than January's first days.
            if len(days) > 3 and all(day.day == 1 for day in days):
                self.evidence.odd.add(1 - choice)
                if len(days) >= 8 and len({day.year for day in days}) >= 3:
                    self.evidence.pattern = choice
        where = f"{self.source.name}: column '{self.column.header}'"
        last, first = (max(years, default=0) - min(years, default=0) for years in self._years)
        if self._year_first.count and first < last:
            raise InputError(
                f"{where} is ambiguous: {self._year_first} may begin or end with the year. "
                'To say which, put `date_format: "%y-%m-%d"`, "%d-%m-%y" or "%m-%d-%y" in the '
                "file's entry under `sources:` in indices.yml."
            )
        as_text = max(self.evidence.only, key=lambda seen: seen.count)
        converted = self._fixed_days[False] >= 8 and not self._fixed_days[True]
        if converted and as_text.count >= 8 and not self.evidence.either.count:
            raise InputError(
                f"{where} looks half converted by a spreadsheet: dates after the 12th, such as "
                f"{as_text}, are text, and the rest probably have day and month swapped. Use the "
                "original file. If the dates are right, put its `date_format` in the file's "
                "entry under `sources:` in indices.yml."
            )

    def date_format(self) -> str | None:
        """The form of the dates whose order mattered, else of the commonest date."""
        seen = self.evidence.only[self.choice]
        text = seen.text or self.evidence.either.text or self._commonest[1]
        return dates.shape_of(simplify(text), not self.choice) if text else None
