"""Load every file of records into one table."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from property_indices.columns import DISTANCES, FROM_BUILDINGS, MEASURES, READ
from property_indices.errors import InputError
from property_indices.loading.context import Load
from property_indices.loading.folder import InputFile
from property_indices.loading.layouts import not_records, recognise
from property_indices.loading.record_query import RECORD_COLUMNS, profile_key, record_columns
from property_indices.loading.selection import Selection, names_in
from property_indices.reading import HeaderNotFound, open_table, read_table
from property_indices.text import sql_name, sql_text

_ALWAYS = {"deal", "evidence", "arms_length", "reported_date", "classified_by"}
_NOTES = ("readme", "read me", "licence", "license", "notes", "changelog")


def load_records(load: Load) -> set[str]:
    """Fill the table `records`, and return the names of the columns that the input has."""
    load.create("records", RECORD_COLUMNS)
    found: set[str] = set()
    with _host_files(load) as hosted:
        for file in [*hosted, *load.folder.records()]:
            found |= _load_file(load, file)
    return _with_derived(load, found) if found else found


def _load_file(load: Load, file: InputFile) -> set[str]:
    try:
        table = open_table(
            file.path, file.name, file.options, lambda row: recognise(row, file) is not None
        )
    except HeaderNotFound as error:
        is_prose = len(error.header) < 2 or file.stem.startswith(_NOTES)
        if file.path.suffix.lower() == ".txt" and is_prose and not file.source.files:
            load.notices.append(f"{file.name} is not a table, and was passed over.")
            return set()
        raise not_records(error.header, file) from None
    layout = recognise(table.header, file)
    assert layout is not None
    selection = Selection(file, table.header, layout.renames)
    columns = record_columns(selection, layout, load.fields)
    listed = ", ".join(f"{sql} as {sql_name(name)}" for name, sql in columns.items())
    options = replace(
        file.options, usual_day_first=layout.usual_day_first, usual_decimal=layout.usual_decimal
    )
    has_geography = any(
        load.folder.reference(name, suffixes)
        for name, suffixes in (("places", ()), ("zones", (".geojson", ".json")))
    )
    with read_table(load.connection, table, selection.columns, options) as reading:
        file_key = load.log(file, "records", layout.name, reading.facts)
        load.connection.execute(
            f"insert into {load.table('records')} by name "
            f"select *, {file_key} as file_key, {profile_key(has_geography)} as profile_key "
            f"from (select {listed} from ({reading.sql}))"
        )
    supplied = {name for name in READ if selection.has(name)} | set(layout.derive(selection))
    return supplied | names_in(table.header, file)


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
        file = InputFile(path, name)
        if not recognise([cell.lower() for cell in header], file):
            raise InputError(
                f"{name}: the model that records_model names needs the columns date and price. "
                f"It has: {', '.join(header)}"
            )
        yield [file]
