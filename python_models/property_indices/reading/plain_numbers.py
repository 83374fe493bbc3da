"""Columns in which every value is a number that can be read in one way only, or is blank.

A large file's are typed as they are staged, which spares writing and surveying their text. One
value of any other form stops that pass, and the file is staged as text.
"""

from collections.abc import Mapping
from contextlib import suppress

import duckdb

from property_indices.reading.model import Column
from property_indices.reading.number_column import NumberColumn, NumberTests
from property_indices.reading.parsed import Source

NOT_PLAIN = "not a plain number"
_SAMPLED_ROWS = 20_000
# Each has a bit of a 64-bit integer.
_MOST_COLUMNS = 62


def _is_doubtful(text: str, number: str) -> str:
    """The cheap tests spare most values the rest."""
    return (
        f"(not coalesce(isfinite({number}), {text} = '', false) or (contains({text}, '.') "
        f"and {text} like '%.___%' and {NumberTests(text).may_be_thousands}))"
    )


def plain_at_start(
    cursor: duckdb.DuckDBPyConnection, texts: str, positions: list[int]
) -> tuple[int, ...]:
    """Which of some columns v0, v1... of the query `texts` look plain from its first rows."""
    tests = ", ".join(
        f"not bool_or({_is_doubtful(f'v{at}', NumberTests(f'v{at}').cast)})" for at in positions
    )
    if positions:
        with suppress(duckdb.InvalidInputException, duckdb.NotImplementedException):
            [found] = cursor.execute(
                f"select {tests} from ({texts} limit {_SAMPLED_ROWS})"
            ).fetchall()
            plain = [at for at, is_plain in zip(positions, found, strict=True) if is_plain]
            return tuple(plain[:_MOST_COLUMNS])
    return ()


def with_numbers(texts: str, typed: tuple[int, ...]) -> str:
    """The query, with numbers in place of the `typed` columns. `points` says which had a point."""
    numbers = ", ".join(f"{NumberTests(f'v{at}').cast} as n{at}" for at in typed)
    doubts = " or ".join(_is_doubtful(f"v{at}", f"n{at}") for at in typed)
    points = " | ".join(f"(contains(v{at}, '.')::bigint << {bit})" for bit, at in enumerate(typed))
    return (
        f"select * exclude ({', '.join(f'v{at}' for at in typed)}), "
        f"case when {doubts} then error('{NOT_PLAIN}') else {points} end as points "
        f"from (select *, {numbers} from ({texts}))"
    )


def with_texts(stored: str, typed: tuple[int, ...]) -> str:
    """For whatever looks at a whole row. These are not the texts as they were written."""
    texts = "".join(f", cast(n{at} as varchar) as v{at}" for at in typed)
    return f"select *{texts} from ({stored})"


class PlainColumn(NumberColumn):
    def __init__(self, column: Column, position: int, source: Source, has_point: bool) -> None:
        super().__init__(column, position, source, is_numeric=False)
        self._number = f"staged.n{position}"
        # It tells the file's other columns what the decimal mark is.
        self.evidence.only[0].add(int(has_point), 0, "")

    def survey(self) -> None:
        """The staging has seen every value."""

    def value(self) -> str:
        return self._number


def points_in(source: Source, typed: tuple[int, ...]) -> Mapping[int, bool]:
    """Whether each typed column has a value with a decimal point."""
    if not typed:
        return {}
    [(bits,)] = source.cursor.execute(f"select bit_or(points) from ({source.sql})").fetchall()
    return {at: bool((bits or 0) >> bit & 1) for bit, at in enumerate(typed)}
