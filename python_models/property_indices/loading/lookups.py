"""Load a small table under `reference/`. Any fault in one stops the build."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from property_indices.common.errors import InputError, did_you_mean, suggest
from property_indices.common.text import fold, sql_name, tidy
from property_indices.loading.context import Load
from property_indices.loading.folder import InputFile
from property_indices.loading.selection import Selection, names_in
from property_indices.loading.sources import declared_tables
from property_indices.reading.model import HeaderNotFound, Kind, Table
from property_indices.reading.tables import open_table

Row = dict[str, Any]


@dataclass(frozen=True)
class Lookup:
    """The layout of `reference/NAME.csv`."""

    name: str
    columns: Mapping[str, Kind]
    # Columns that the header must have, and that no row may leave blank.
    required: tuple[str, ...]
    # Rows that agree on these must agree on everything.
    keys: tuple[str, ...] = ()
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    # What a blank does, where it does something. Such a column under another name would do it too.
    blanks: Mapping[str, str] = field(default_factory=dict)


def load_lookup(load: Load, name: str, **rules: Any) -> None:
    """Fill the table of a file that is kept as it is. It is empty if the user has no such file."""
    kinds = {"varchar": Kind.TEXT, "double": Kind.NUMBER, "boolean": Kind.FLAG}
    columns = {
        column: kinds[kind]
        for column, kind in declared_tables()[name].items()
        if column not in ("file", "line")
    }
    load.write(name, read_lookup(load, Lookup(name, columns, **rules)))


def read_lookup(load: Load, lookup: Lookup, file: InputFile | None = None) -> list[Row]:
    """The rows of a look-up, with `file` and `line`. A row that is there twice comes once."""
    file = file or load.folder.reference(lookup.name)
    if file is None:
        return []
    table = open_with(file, lookup.required, ", ".join(lookup.columns))
    selection = Selection(file, table.header)
    _check_unread_columns(load, selection, lookup)
    values = {name: selection.value(name, kind) for name, kind in lookup.columns.items()}
    listed = ", ".join(f"{value.sql} as {sql_name(name)}" for name, value in values.items())
    bad = ", ".join(value.bad for value in values.values())
    with selection.read(load.connection, table) as reading:
        if file.folder:
            load.log(file, file.folder, lookup.name, reading.facts)
        rows = load.rows(
            f"select line, row_problem, [{bad}] as bad_texts, {listed} "
            f"from ({reading.sql}) order by sheet, line"
        )
    distinct: dict[object, Row] = {}
    for read in rows:
        row = _checked(read, lookup, f"{file.name}, line {read['line']}") | {"file": file.name}
        first = distinct.setdefault(_key(row, lookup.keys or tuple(lookup.columns)), row)
        if _key(first, tuple(lookup.columns)) != _key(row, tuple(lookup.columns)):
            raise InputError(
                f"{file.name}: lines {first['line']} and {row['line']} have the same "
                f"{', '.join(lookup.keys)} but differ. Keep one."
            )
    return list(distinct.values())


def open_with(file: InputFile, required: tuple[str, ...], layout: str) -> Table:
    """Open a table whose header has the required columns. `layout` shows all of its columns."""
    try:
        return open_table(
            file.path,
            file.name,
            file.options,
            lambda row: names_in(tuple(row), file).issuperset(required),
        )
    except HeaderNotFound as error:
        found = names_in(tuple(map(fold, error.header)), file)
        missing = [column for column in required if column not in found]
        raise InputError(
            f"{file.name}: there is no column {', '.join(missing)}. Its header is: "
            f"{', '.join(error.header)[:1500]}. Give it the columns: {layout}."
        ) from None


def _check_unread_columns(load: Load, selection: Selection, lookup: Lookup) -> None:
    absent = [name for name in lookup.columns if not selection.has(name)]
    unread = sorted(names_in(selection.header, selection.file) - set(lookup.columns))
    for name, effect in lookup.blanks.items():
        if unread and name in absent:
            raise InputError(
                f"{selection.file.name}: there is no column '{name}', so every row would {effect}. "
                f"Not read: {', '.join(unread)[:1500]}. Rename one, or add an empty column "
                f"'{name}' if that is meant. The columns are: {', '.join(lookup.columns)}."
            )
    for cell in unread:
        if hint := did_you_mean(cell, absent, cutoff=0.75):
            load.notices.append(f"{selection.file.name}: the column '{cell}' is not read. {hint}")


def _checked(read: Row, lookup: Lookup, place: str) -> Row:
    if read["row_problem"]:
        raise InputError(f"{place}: {read['row_problem']}. Mend or remove the row.")
    row: Row = {"line": read["line"]}
    for (name, kind), bad in zip(lookup.columns.items(), read["bad_texts"], strict=True):
        value = row[name] = tidy(read[name]) if isinstance(read[name], str) else read[name]
        if bad is not None:
            raise InputError(f"{place}: {name} is '{bad}', which is not a {kind}. Correct it.")
        if value is None:
            if name in lookup.required:
                raise InputError(f"{place}: {name} is blank. Fill it in, or remove the row.")
        elif name in lookup.choices and fold(value) not in lookup.choices[name]:
            hint = suggest(value, lookup.choices[name])
            raise InputError(f"{place}: {name} can't be '{value}'. {hint}")
        elif name in lookup.bounds:
            low, high = lookup.bounds[name]
            if not low <= float(value) <= high:
                raise InputError(f"{place}: {name} is {value:g}. Give {low:g} to {high:g}.")
    return row


def _key(row: Row, columns: tuple[str, ...]) -> tuple[object, ...]:
    return tuple(fold(row[name]) if isinstance(row[name], str) else row[name] for name in columns)
