"""The SQL that turns a file's columns into a record."""

import re
from collections.abc import Collection, Container, Mapping, Sequence

from property_indices.common.columns import (
    DATES,
    FLAGS,
    IDS,
    LABELS,
    NUMBERS,
    READ,
    column_name,
)
from property_indices.common.errors import InputError
from property_indices.common.text import sql_fold, sql_name, sql_text
from property_indices.definitions.document import Description
from property_indices.definitions.expressions.values import NO_TEXT, Value, first_text
from property_indices.loading.context import Load
from property_indices.loading.layouts import Laid
from property_indices.loading.scopes import AREAS, Scope, blank, in_both_units
from property_indices.loading.selection import Selection
from property_indices.loading.sources import declared_tables
from property_indices.reading.model import Kind

KINDS = (
    dict.fromkeys(DATES, Kind.DATE)
    | dict.fromkeys(NUMBERS, Kind.NUMBER)
    | dict.fromkeys((*IDS, *LABELS), Kind.TEXT)
    | dict.fromkeys(FLAGS, Kind.FLAG)
)
# A record with one of these unparsed is unreadable. Any other number is merely missing.
ESSENTIAL = ("date", "reported_date", "price", "arms_length")
# So is one whose expression for any of these fails: a blank would take a default.
_SCOPING = ("record_id", "deal", "evidence", "currency")
STORED = "stored_records"
_STATUSES = ("added", "changed", "deleted")

# A record's key is its place in the table.
RECORD_COLUMNS = {
    name: kind for name, kind in declared_tables()["records"].items() if name != "record_key"
}


def record_columns(file: Selection, scope: Scope, load: Load) -> dict[str, str]:
    """SQL for each column of a record, from `scope`: the file's columns after every step."""
    fields, is_own = load.fields, not isinstance(file, Laid)
    values = {name: scope.value(name, kind) for name, kind in KINDS.items()}
    given = [name for name in READ if file.cells.has(name) or file.is_given(name)]
    filled = [f"({values[name].sql}) is not null" for name in given]
    known_headers = {column.header for column in file.cells.columns}
    columns = {name: value.sql for name, value in values.items()}
    # A sign beside the price is the better witness: a constant speaks for the whole file.
    columns["currency"] = first_text(values["price"].currency, columns["currency"])
    areas = in_both_units(*(values[name] for name in AREAS))
    columns |= {name: area.sql for name, area in areas.items()}
    status = record_status(file, scope, load)

    texts = {name: scope.value(name, Kind.TEXT) for name in fields.labels if name not in READ}
    labels = [
        texts[name].sql if name in texts else f"cast({columns[name]} as varchar)"
        for name in fields.labels
    ]
    # A label that serves as a number, such as a flag, gets its value from the profile.
    numbers = {
        name: scope.value(name, Kind.NUMBER)
        for name in fields.numbers
        if scope.has(name) and (is_own or name not in LABELS)
    }
    columns["labels"] = _list(labels, labels, "varchar")
    columns["numbers"] = _list(
        [numbers[name].sql if name in numbers else "null" for name in fields.numbers],
        numbers,
        "double",
    )
    # How many of a row's fields are filled settles a tie between duplicates.
    if scope.has("record_id") and is_own:
        filled += _other_cells(file, known_headers)
    elif not scope.has("record_id"):
        filled += [f"({value.sql}) is not null" for value in (texts | numbers).values()]
    is_counted = filled and (scope.has("record_id") or scope.has("property_id"))
    counts = [f"cast({test} as smallint)" for test in filled]
    columns["filled_count"] = _sum(counts) if is_counted else "0"

    others = {name: value for name, value in values.items() if name not in ESSENTIAL} | texts
    others |= {name: value for name, value in numbers.items() if name not in LABELS}
    others = {name: others[name] for name in (*NUMBERS, *numbers, *others) if name in others}
    scoping = {name: others.pop(name) for name in _SCOPING} | {"record_status": status}
    bad = {name: values[name].bad for name in ESSENTIAL}
    fault = "row_fault"
    is_typed = file.file.name == load.settings.records_table
    if (as_rent := values["price"].as_rent) != NO_TEXT and not is_typed:
        # A price by the month or the year is no sale's.
        is_sale = f"{sql_fold(columns['deal'])} is distinct from 'rent'"
        misfiled = f"case when {as_rent} is null then null when {is_sale} then {as_rent} end"
        bad["price"] = f"coalesce({bad['price']}, {misfiled} || ', but deal is not rent')"
        fault = f"case when {misfiled} is null then row_fault else 'rent_as_sale' end"
    return {
        "line": "line",
        "sheet": "sheet",
        "row_problem": first_text("row_problem", *_faults(scoping)),
        "row_fault": fault,
        "row_text": "row_text",
        **{f"bad_{name}": bad[name] for name in ESSENTIAL},
        "bad_numbers": first_text(*_faults(others)),
        "record_status": status.sql,
        **_rules(file),
        **columns,
    }


def _faults(values: Mapping[str, Value]) -> list[str]:
    return [
        f"{sql_text(f'{name} is ')} || {value.bad}"
        for name, value in values.items()
        if value.bad != NO_TEXT
    ]


def descriptions(file: Selection) -> list[Description]:
    """Its entry under `sources:`, and any layout."""
    return [file.file.source, *([file.layout.keys] if isinstance(file, Laid) else [])]


def record_status(file: Selection, scope: Scope, load: Load) -> Value:
    """A column that merely has the name `record_status` stays an attribute."""
    name, keys = "record_status", descriptions(file)
    is_mapped = any(
        name in (*one.columns, *one.constants, *one.values, *one.derive) for one in keys
    )
    is_mapped |= name in load.catalogue.derive
    if not (is_mapped and scope.has(name)):
        return blank(Kind.TEXT)
    if not scope.has("record_id"):
        raise InputError(
            f"{file.file.name}: it has a record_status but no record_id, so a change or a deletion "
            "can't find its record. Map record_id under `columns:` in `sources:`."
        )
    written = scope.value(name, Kind.TEXT)
    whens = (f"when '{word}' then '{one}'" for one in _STATUSES for word in (one, one[0]))
    status = scope.steps.named(Value(f"case lower({written.sql}) {' '.join(whens)} end")).sql
    advice = sql_text(f", and not {', '.join(_STATUSES)}, A, C or D. Recode it under `values`")
    unknown = f"case when {status} is null then {written.sql} || {advice} end"
    return Value(status, first_text(written.bad, unknown))


def _rules(file: Selection) -> dict[str, str]:
    """What a layout tells the rules on duplicates."""
    rules = file.rules if isinstance(file, Laid) else {}
    texts = ("part", "unclassified")
    columns = {name: rules[name].text(name) if name in rules else NO_TEXT for name in texts}
    if "is_lot" not in rules:
        return columns | {"is_lot": blank(Kind.FLAG).sql}
    return columns | {
        "is_lot": f"coalesce({rules['is_lot'].value('is_lot', Kind.FLAG).sql}, false)"
    }


def shared_constants(files: Sequence[Mapping[str, str]]) -> dict[str, str]:
    """The columns whose SQL is one and the same null or plain word for every file."""
    return {
        name: sql
        for name, sql in (files[0].items() if files else ())
        if _CONSTANT.fullmatch(sql) and all(file[name] == sql for file in files)
    }


def table_columns(constants: Container[str]) -> dict[str, str]:
    """How each stored column is declared."""
    # Ids seldom repeat, and packing them takes a third of the time of writing the table.
    ids = dict.fromkeys(("record_id", "property_id"), "varchar using compression uncompressed")
    return {name: kind for name, kind in (RECORD_COLUMNS | ids).items() if name not in constants}


def with_constants(constants: Mapping[str, str]) -> str:
    """Every column of a record, from the stored ones.

    A constant takes no time to store, and lets a query drop the work that it rules out. As a
    generated column, DuckDB would work it out for each row that is inserted.
    """
    return ", ".join(
        f"cast({constants[name]} as {kind}) as {sql_name(name)}"
        if name in constants
        else sql_name(name)
        for name, kind in RECORD_COLUMNS.items()
    )


def stored_records(load: Load, constants: Mapping[str, str]) -> str:
    """A query of the records as their files give them."""
    return f"select rowid as record_key, {with_constants(constants)} from {load.table(STORED)}"


def profile_key(has_geography: bool, linked_markets: Collection[str]) -> str:
    """SQL for the key that the records of one profile share.

    A profile is everything that the cleansing stages and an index's text columns depend on, so
    that they work once per profile, not once per record. At 64 bits, the chance that two of a
    million profiles share a key is 3 in 100 million.
    """
    columns = [sql_name(name) for name in (*LABELS, *FLAGS, "labels")]
    # Only a record that may need the link to its leases is told apart by its property.
    is_plain = all(market.isascii() and market.isalpha() for market in linked_markets)
    market = "lower(market)" if is_plain else sql_fold("market")
    is_linked = f"{market} in ({', '.join(map(sql_text, sorted(linked_markets)))})"
    columns.append(f"case when category is null and {is_linked} then property_id end")
    return f"hash({', '.join([*columns, *(('latitude', 'longitude') if has_geography else ())])})"


_CONSTANT = re.compile(r"false|cast\(null as [a-z]+(\[\])?\)|'\w+'|cast\('\w+' as varchar\)")


def _list(items: list[str], has_any: object, item_type: str) -> str:
    return f"cast({'[' + ', '.join(items) + ']' if has_any else 'null'} as {item_type}[])"


def _other_cells(file: Selection, known_headers: set[str]) -> list[str]:
    return [
        file.cells.is_filled(header)
        for header in file.header
        if header and header not in known_headers and file.header.count(header) == 1
        if column_name(header) not in READ
    ]


def _sum(terms: Sequence[str]) -> str:
    """In halves, since DuckDB limits the depth of an expression."""
    half = len(terms) // 2
    return f"({_sum(terms[:half])} + {_sum(terms[half:])})" if half else terms[0]
