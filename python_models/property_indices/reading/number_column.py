"""A column of numbers, and what its values say about the decimal mark."""

from property_indices.reading.model import Column
from property_indices.reading.numbers import parse_number
from property_indices.reading.parsed import Parse, ParsedColumn, Source
from property_indices.text import sql_name

_WHOLE, _GROUPED, _FRACTION, _OTHER = range(4)


class NumberColumn(ParsedColumn):
    """Reading 0 has a decimal point, reading 1 a decimal comma."""

    arrow_type, sql_type = "double", "double"

    def __init__(self, column: Column, position: int, source: Source, is_numeric: bool) -> None:
        super().__init__(column, position, source)
        self.is_numeric = is_numeric
        # Three-decimal readings that leave a zero at the end, as 2.400 does.
        self._zero_padded: set[int] = set()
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
            if text.rstrip().endswith("0"):
                self._zero_padded.add(three_decimals)

    def survey(self) -> None:
        sort = (
            f"case when {self._is_plain} then case when not {self._has_point} then {_WHOLE} "
            f"when {self._is_grouped} then {_GROUPED} else {_FRACTION} end "
            f"when {self.text} <> '' then {_OTHER} end"
        )
        found = self.source.cursor.execute(
            f"select {sort}, count(*), min(line), arg_min({self.text}, line), "
            f"bool_or(suffix({self.text}, '0')) from ({self.source.sql}) as staged group by all"
        ).fetchall()
        sorts = {row[0]: row[1:] for row in found}
        if _OTHER in sorts:
            super().survey()
        if self.is_numeric:
            return
        if _FRACTION in sorts:
            self.evidence.only[0].add(*sorts[_FRACTION][:3])
        if _GROUPED in sorts:
            self.evidence.either.add(*sorts[_GROUPED][:3])
            self.evidence.odd.add(0)
            if sorts[_GROUPED][3]:
                self._zero_padded.add(0)
        if _WHOLE in sorts:
            # Whatever wrote 2.4 as 2.400 would not have written 950 as 950.
            self.evidence.unlikely |= self._zero_padded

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
