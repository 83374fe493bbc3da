"""Load `reference/corrections.csv`, with each value parsed as its column requires."""

from property_indices.common.columns import DATES, FLAGS, NUMBERS, READ, column_name
from property_indices.common.errors import InputError, suggest
from property_indices.loading.context import Load
from property_indices.loading.lookups import Lookup, Row, open_with, read_lookup
from property_indices.loading.selection import Selection
from property_indices.reading import Kind, read_table

CORRECTIONS = Lookup(
    "corrections",
    dict.fromkeys(("source", "record_id", "column", "value", "reason"), Kind.TEXT),
    required=("record_id",),
    keys=("source", "record_id", "column"),
    blanks={"column": "withdraw its record", "value": "blank a value or withdraw its record"},
)
_TYPED = {Kind.NUMBER: "number_value", Kind.DATE: "date_value", Kind.FLAG: "flag_value"}
_COLUMNS = CORRECTIONS.sql_columns | {
    "number_value": "double",
    "date_value": "date",
    "flag_value": "boolean",
}
# These say which record is meant, so they can't be amended.
_IDENTIFYING = ("source", "record_id")


def load_corrections(load: Load, available: set[str]) -> None:
    """`available` has the names of the columns that the records have."""
    rows = read_lookup(load, CORRECTIONS)
    valid = (available | set(READ)) - {*_IDENTIFYING, "price_per_sqm", "price_per_sqft"}
    for row in rows:
        place = f"{row['file']}, line {row['line']}"
        if row["column"] is None:
            if row["value"] is not None:
                raise InputError(
                    f"{place}: there is a value but no column. Name the column to amend, or "
                    "clear the value to withdraw the record."
                )
            continue
        row["column"] = column_name(row["column"])
        if row["column"] not in valid:
            raise InputError(
                f"{place}: the column '{row['column']}' can't be amended. "
                + suggest(row["column"], valid)
            )
    wanted = {
        Kind.NUMBER: {*NUMBERS, *load.fields.numbers},
        Kind.DATE: set(DATES),
        Kind.FLAG: set(FLAGS),
    }
    for kind, columns in wanted.items():
        _parse(load, kind, [row for row in rows if row["column"] in columns and row["value"]])
    load.write(CORRECTIONS.name, _COLUMNS, rows)


def _parse(load: Load, kind: Kind, rows: list[Row]) -> None:
    """Read the column `value` again as one kind, and give the rows their typed values."""
    file = load.folder.reference(CORRECTIONS.name)
    if not rows or file is None:
        return
    table = open_with(file, CORRECTIONS.required, ", ".join(CORRECTIONS.columns))
    selection = Selection(file, table.header)
    value = selection.value("value", kind)
    with read_table(load.connection, table, selection.columns, file.options) as reading:
        parsed = load.rows(f"select line, {value.sql} as value from ({reading.sql})")
    by_line = {row["line"]: row["value"] for row in parsed}
    for row in rows:
        row[_TYPED[kind]] = by_line[row["line"]]
        if row[_TYPED[kind]] is None:
            raise InputError(
                f"{file.name}, line {row['line']}: {row['column']} needs a {kind}, and "
                f"'{row['value']}' is not one. Correct it."
            )
