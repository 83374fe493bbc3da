"""A row of units under the header, such as `dd/mm/yyyy, EUR, m²`."""

import re
from collections.abc import Sequence

from property_indices.common.errors import InputError
from property_indices.reading.amounts import contradicts, is_unit
from property_indices.reading.model import Column, Kind, Unit
from property_indices.reading.parsed import Source
from property_indices.reading.words import excerpt, simplify

_READ_AS: dict[Unit | None, str] = {
    Unit.SQM: "square metres",
    Unit.SQFT: "square feet",
    Unit.MONEY: "whole amounts",
    Unit.PRICE: "whole prices or a year's rents",
    Unit.MONTHLY_RENT: "a month's whole rents",
}


def units_rows(source: Source, columns: Sequence[Column]) -> list[tuple[str | None, int]]:
    """The sheet and line of each first row that names units, and has no date and no number."""
    figures = {at: column for at, column in enumerate(columns) if column.kind != Kind.TEXT}
    cells = ", ".join(f"coalesce(v{at}, '')" for at in figures)
    found = []
    for sheet, line, texts in source.cursor.execute(
        f"select sheet, min(line), arg_min([{cells}], line) from ({source.sql}) group by sheet"
    ).fetchall():
        simple = list(map(simplify, texts))
        if any(re.search("[0-9]", text) and not is_unit(text) for text in simple):
            continue
        if any(map(is_unit, simple)):
            for column, text in zip(figures.values(), texts, strict=True):
                if contradicts(simplify(text), column.unit):
                    raise InputError(
                        f"{source.name}, line {line}: the column '{column.header}' is in "
                        f"'{excerpt(text, 40)}', but is read as {_READ_AS[column.unit]}. Map it "
                        "to another name under `columns`, or convert it under `derive`, in the "
                        "file's entry under `sources:` in indices.yml."
                    )
            found.append((sheet, line))
    return found
