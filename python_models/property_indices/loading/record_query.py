"""The SQL that turns a file's columns into a record."""

import re
from collections.abc import Mapping, Sequence

from property_indices.common.columns import (
    DATES,
    FLAGS,
    IDS,
    LABELS,
    NUMBERS,
    READ,
    SQM_PER_SQFT,
    column_name,
)
from property_indices.common.text import sql_fold, sql_name, sql_text
from property_indices.definitions.fields import Fields
from property_indices.loading.layouts import OWN
from property_indices.loading.layouts.layout import Layout
from property_indices.loading.selection import NO_TEXT, SQL_TYPES, Selection
from property_indices.reading import Kind

KINDS = (
    dict.fromkeys(DATES, Kind.DATE)
    | dict.fromkeys(NUMBERS, Kind.NUMBER)
    | dict.fromkeys((*IDS, *LABELS), Kind.TEXT)
    | dict.fromkeys(FLAGS, Kind.FLAG)
)
# A record with one of these unparsed is unreadable. Any other number is merely missing.
ESSENTIAL = ("date", "reported_date", "price", "arms_length")

RECORD_COLUMNS = {
    "file_key": "integer",
    "line": "bigint",
    "sheet": "varchar",
    "row_problem": "varchar",
    **{f"bad_{name}": "varchar" for name in ESSENTIAL},
    "bad_numbers": "varchar",
    "filled_count": "smallint",
    "part": "varchar",
    "is_lot": "boolean",
    **{name: SQL_TYPES[kind] for name, kind in KINDS.items()},
    "labels": "varchar[]",
    "numbers": "double[]",
    "profile_key": "ubigint",
}


def record_columns(file: Selection, layout: Layout, fields: Fields) -> dict[str, str]:
    """SQL for each column of a record, but `file_key` and `profile_key`."""
    derived = {name: sql for name, sql in layout.derive(file).items() if not file.is_given(name)}
    values = {name: file.value(name, kind) for name, kind in KINDS.items()}
    columns = {name: value.sql for name, value in values.items()} | derived
    as_given = {name: sql for name, sql in columns.items() if name in READ and file.has(name)}
    known_headers = {column.header for column in file.columns}
    # A sign beside the price is the better witness: a constant speaks for the whole file.
    columns["currency"] = f"coalesce({values['price'].currency}, {columns['currency']})"
    columns = {"part": NO_TEXT, "is_lot": "cast(null as boolean)"} | columns
    sqm, sqft = (f"case when {columns[name]} > 0 then {columns[name]} end" for name in _AREAS)
    columns["area_sqm"] = f"coalesce({sqm}, {sqft} * cast({SQM_PER_SQFT} as double))"
    columns["area_sqft"] = f"coalesce({sqft}, {sqm} / cast({SQM_PER_SQFT} as double))"

    labels = [
        f"cast({columns[name]} as varchar)" if name in READ else file.text(name)
        for name in fields.labels
    ]
    # A label that serves as a number, such as a flag, gets its value from the profile.
    numbers = {
        name: file.value(name, Kind.NUMBER)
        for name in fields.numbers
        if file.has(name) and not (name in LABELS and layout is not OWN)
    }
    columns["labels"] = _list(labels, labels, "varchar")
    columns["numbers"] = _list(
        [numbers[name].sql if name in numbers else "null" for name in fields.numbers],
        numbers,
        "double",
    )
    columns["filled_count"] = _filled_count(file, layout, as_given, known_headers)
    others = {name: values[name] for name in NUMBERS if name != "price" and file.has(name)}
    others |= {name: value for name, value in numbers.items() if name not in LABELS}
    reports = [f"{sql_text(f'{name} is ')} || {value.bad}" for name, value in others.items()]
    bad = {name: values[name].bad for name in ESSENTIAL}
    if (as_rent := values["price"].as_rent) != NO_TEXT:
        # A price by the month or the year is no sale's.
        is_sale = f"{sql_fold(columns['deal'])} is distinct from 'rent'"
        misfiled = f"case when {is_sale} then {as_rent} || ', but deal is not rent' end"
        bad["price"] = (
            f"coalesce({bad['price']}, case when {as_rent} is not null then {misfiled} end)"
        )
    return {
        **{name: name for name in ("line", "sheet", "row_problem")},
        **{f"bad_{name}": bad[name] for name in ESSENTIAL},
        "bad_numbers": f"coalesce({', '.join([*reports, NO_TEXT])})",
        **columns,
    }


def shared_constants(files: Sequence[Mapping[str, str]]) -> dict[str, str]:
    """The columns whose SQL is one and the same null or plain word for every file."""
    return {
        name: sql
        for name, sql in (files[0].items() if files else ())
        if _CONSTANT.fullmatch(sql) and all(file[name] == sql for file in files)
    }


def table_columns(constants: Mapping[str, str]) -> dict[str, str]:
    """How each column of the table is declared."""
    # Ids seldom repeat, and packing them takes a third of the time of writing the table.
    ids = dict.fromkeys(("record_id", "property_id"), "varchar using compression uncompressed")
    # A generated column takes no time to store, and queries see it as the constant that it is.
    generated = {name: f"{RECORD_COLUMNS[name]} as ({sql})" for name, sql in constants.items()}
    return RECORD_COLUMNS | ids | generated


def profile_key(has_geography: bool) -> str:
    """SQL for the key that the records of one profile share.

    A profile is everything that the cleansing stages and an index's text columns depend on, so
    that they work once per profile, not once per record. At 64 bits, the chance that two of a
    million profiles share a key is 3 in 100 million.
    """
    columns = [sql_name(name) for name in (*LABELS, *FLAGS, "labels")]
    # Only a record that may need the link to its leases is told apart by its property.
    columns.append("case when category is null and market is not null then property_id end")
    return f"hash({', '.join([*columns, *(('latitude', 'longitude') if has_geography else ())])})"


_CONSTANT = re.compile(r"cast\(null as [a-z]+(\[\])?\)|'\w+'")
_AREAS = ("area_sqm", "area_sqft")


def _list(items: list[str], has_any: object, item_type: str) -> str:
    return f"cast({'[' + ', '.join(items) + ']' if has_any else 'null'} as {item_type}[])"


def _filled_count(
    file: Selection, layout: Layout, known: dict[str, str], known_headers: set[str]
) -> str:
    """How many of a row's fields are filled, which settles a tie between duplicates."""
    if not file.has("record_id"):
        return "0"
    counted = [f"({sql}) is not null" for sql in known.values()]
    if layout is OWN:
        counted += [
            file.is_filled(header)
            for header in file.header
            if header and header not in known_headers and file.header.count(header) == 1
            if column_name(header) not in READ
        ]
    return _sum([f"cast({test} as smallint)" for test in counted])


def _sum(terms: Sequence[str]) -> str:
    """In halves, since DuckDB limits the depth of an expression."""
    half = len(terms) // 2
    return f"({_sum(terms[:half])} + {_sum(terms[half:])})" if half else terms[0]
