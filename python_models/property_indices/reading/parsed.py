"""Columns of numbers, dates, periods and flags: a survey of their values, then SQL to type them.

Common forms of number are read in SQL. Any other value is parsed once for each distinct spelling,
in Python and in both readings, into a look-up file that the final query joins.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from duckdb import DuckDBPyConnection

from property_indices.common.text import sql_name
from property_indices.reading.evidence import Evidence
from property_indices.reading.model import Column, ReadOptions
from property_indices.reading.scratch import ParquetRows, parquet_scan
from property_indices.reading.words import is_null, parse_flag, simplify

Parse = tuple[object, object, str | None]
_LONGEST_VALUE = 200
# Below this, planning a query takes longer than running it.
_FEW_ROWS = 25_000


@dataclass(frozen=True)
class Source:
    """The staged rows, and what is needed to survey them."""

    cursor: DuckDBPyConnection
    sql: str
    folder: Path
    name: str
    rows: int
    options: ReadOptions

    def cells(self, texts: Mapping[int, str]) -> list[str]:
        """Queries of `place`, `line` and `cell` that together cover the given columns.

        A large file gets one a column: DuckDB then tests a repeated value only once.
        """
        rows = f"line from ({self.sql}) as staged"
        if texts and self.rows < _FEW_ROWS:
            places, cells = list(texts), ", ".join(texts.values())
            return [f"select unnest({places}) as place, unnest([{cells}]) as cell, {rows}"]
        return [f"select {at} as place, {text} as cell, {rows}" for at, text in texts.items()]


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
        # Whether the value that was last parsed is written by the year, month or week.
        self.is_rent = False
        self.null_words: set[str] = set()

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
        with ParquetRows(self.path, types | {"currency": "string", "is_rent": "bool"}) as lookup:
            for text, count, line in self.spellings():
                simple = simplify(text)
                if is_null(simple):
                    self.null_words.add(text.strip())
                else:
                    parsed = self.parse(simple if len(simple) <= _LONGEST_VALUE else "?")
                    self.note(text, count, line, parsed)
                    lookup.append((text, *parsed, self.is_rent))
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
