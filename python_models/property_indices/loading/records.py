"""Load every file of records into one table."""

from collections.abc import Container, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from property_indices.common.columns import DISTANCES, FROM_BUILDINGS, MEASURES, READ
from property_indices.common.errors import InputError
from property_indices.common.text import sql_name, sql_text
from property_indices.loading.context import Load
from property_indices.loading.folder import InputFile
from property_indices.loading.layouts import not_records, recognise
from property_indices.loading.layouts.layout import Layout
from property_indices.loading.record_query import (
    profile_key,
    record_columns,
    shared_constants,
    table_columns,
)
from property_indices.loading.selection import NO_TEXT, Selection, names_in
from property_indices.reading import HeaderNotFound, NoTable, Table, open_table, read_table

_ALWAYS = {"deal", "evidence", "arms_length", "reported_date", "classified_by"}
_NOTES = ("readme", "read me", "licence", "license", "notes", "changelog")


@dataclass(frozen=True)
class _Planned:
    """A file whose header has been read, with the SQL for each column of its records."""

    file: InputFile
    table: Table
    layout: Layout
    selection: Selection
    columns: dict[str, str]


def load_records(load: Load) -> set[str]:
    """Fill the table `records`, and return the names of the columns that the input has."""
    found: set[str] = set()
    with _host_files(load) as hosted:
        files = [*hosted, *load.folder.records()]
        plans = [plan for file in files if (plan := _plan(load, file))]
        constants = shared_constants([plan.columns for plan in plans])
        load.create("records", table_columns(constants))
        has_geography = any(
            load.folder.reference(name, suffixes)
            for name, suffixes in (("places", ()), ("zones", (".geojson", ".json")))
        )
        for plan in plans:
            found |= _insert(load, plan, constants, has_geography)
    return _with_derived(load, found) if found else found


def _plan(load: Load, file: InputFile) -> _Planned | None:
    try:
        table = open_table(
            file.path, file.name, file.options, lambda row: recognise(row, file) is not None
        )
    except NoTable as error:
        fault: InputError = error
        if isinstance(error, HeaderNotFound):
            is_prose = len(error.header) < 2 or file.stem.startswith(_NOTES)
            if file.name.lower().endswith(".txt") and is_prose and not file.source.files:
                load.folder.pass_over(file, "it is not a table")
                return None
            fault = not_records(error.header, file)
        load.folder.refuse(file, fault)
        return None
    layout = recognise(table.header, file)
    assert layout is not None
    selection = Selection(file, table.header, layout.renames)
    columns = record_columns(selection, layout, load.fields)
    if table.format in ("csv", "parquet"):
        columns["sheet"] = NO_TEXT
    return _Planned(file, table, layout, selection, columns)


def _insert(load: Load, plan: _Planned, constants: Container[str], has_geography: bool) -> set[str]:
    file, layout, selection = plan.file, plan.layout, plan.selection
    listed = ", ".join(f"{sql} as {sql_name(name)}" for name, sql in plan.columns.items())
    stored = ", ".join(sql_name(name) for name in plan.columns if name not in constants)
    options = replace(
        file.options, usual_day_first=layout.usual_day_first, usual_decimal=layout.usual_decimal
    )
    with read_table(load.connection, plan.table, selection.columns, options) as reading:
        file_key = load.log(file, "records", layout.name, reading.facts)
        load.connection.execute(
            f"insert into {load.table('records')} by name "
            f"select {stored}, {file_key} as file_key, {profile_key(has_geography)} as profile_key "
            f"from (select {listed} from ({reading.sql}))"
        )
    supplied = {name for name in READ if selection.has(name)} | set(layout.derive(selection))
    return supplied | names_in(plan.table.header, file)


def _with_derived(load: Load, columns: set[str]) -> set[str]:
    """Add the columns that defaults, look-ups and reference tables supply."""
    columns = columns | _ALWAYS
    if columns & {"area_sqm", "area_sqft"}:
        columns |= set(MEASURES)
    if "procedure" in columns:
        columns.add("procedure_kind")
    if "market" in columns:
        columns |= {"category", "grade"}
    if "city" in columns and load.folder.reference("stock"):
        columns.add("region")
    if load.folder.reference("buildings"):
        columns |= {*FROM_BUILDINGS, "grade"}
    if load.folder.reference("places"):
        columns |= set(DISTANCES)
    return columns


@contextmanager
def _host_files(load: Load) -> Iterator[list[InputFile]]:
    """The host project's model as a Parquet file, so that it is read like any other input."""
    if not (load.host_records and load.settings.records_model):
        yield []
        return
    name = load.settings.records_model
    with TemporaryDirectory() as folder:
        path = Path(folder, "records.parquet")
        load.connection.execute(f"copy ({load.host_records}) to {sql_text(str(path))}")
        header = [column[0] for column in load.connection.sql(load.host_records).description]
        file = load.folder.host_file(path, name)
        if not recognise([cell.lower() for cell in header], file):
            raise InputError(
                f"{name}: the model that records_model names needs the columns date and price. "
                f"It has: {', '.join(header)}"
            )
        yield [file]
