"""Load valuers' returns and portfolio valuations into one table, if an index uses them."""

from collections.abc import Mapping
from datetime import date

from property_indices.common.errors import InputError, suggest
from property_indices.common.periods import days_of
from property_indices.common.text import sql_name
from property_indices.definitions.catalogue import Entry
from property_indices.definitions.fields import uses
from property_indices.definitions.registry import methods
from property_indices.loading.context import Load
from property_indices.loading.folder import InputFile
from property_indices.loading.selection import Selection
from property_indices.loading.valuation_files import (
    APPRAISALS,
    PANEL,
    ValuationLayout,
    near_misses,
    open_valuations,
    valuation_columns,
)
from property_indices.reading.model import NoTable


def load(load: Load) -> None:
    entries = {
        layout: [one for one in load.catalogue.entries if one.definition.input == layout.folder]
        for layout in (PANEL, APPRAISALS)
    }
    used = [use for own in entries.values() for one in own for use in uses(one.definition, {})]
    attributes = {
        "label": sorted({"market", *PANEL.texts, *(u.column for u in used if u.kind == "label")}),
        "number": sorted({use.column for use in used if use.kind == "number"}),
    }
    fields = [
        {"kind": kind, "field": field, "attribute_position": position}
        for kind, names in attributes.items()
        for position, field in enumerate(names, start=1)
    ]
    load.write("valuation_fields", fields)
    load.create("valuations")
    for layout, own in entries.items():
        available: set[str] = set()
        for file in load.folder.tables_in(layout.folder) if own else ():
            available |= _load_file(load, file, layout, attributes)
        for entry in own:
            _check(entry, layout, available, load.catalogue.file)
    _refuse_idle_folder(load)
    periods = load.rows(f"select distinct period from {load.table('valuations')}")
    load.write("valuation_periods", [row | _days(row["period"]) for row in periods])


def _load_file(
    load: Load, file: InputFile, layout: ValuationLayout, attributes: Mapping[str, list[str]]
) -> set[str]:
    """Add a file's rows, and return the names of its columns."""
    try:
        table = open_valuations(file, layout)
    except NoTable as error:
        load.folder.refuse(file, error)
        return set()
    selection = Selection(file, table.header, layout.renames(table.header))
    load.notices.extend(near_misses(selection, layout))
    columns = valuation_columns(selection, layout, attributes)
    listed = ", ".join(f"{sql} as {sql_name(name)}" for name, sql in columns.items())
    with selection.read(load.connection, table) as reading:
        file_key = load.log(file, layout.folder, layout.folder, reading.facts)
        load.connection.execute(
            f"insert into {load.table('valuations')} by name "
            f"select {listed}, {file_key} as file_key from ({reading.sql})"
        )
    # A sign gives the currency, and a panel's city its market.
    derived = {"date", "currency", *(["market"] if layout is PANEL else [])}
    return layout.names(table.header, file) | derived


def _check(entry: Entry, layout: ValuationLayout, available: set[str], config_file: str) -> None:
    place = f"{config_file}: index '{entry.definition.id}'"
    if not available:
        if entry.family is None:
            raise InputError(
                f"{place}: the method {entry.definition.method} reads the folder {layout.folder}/ "
                f"of data_dir, which has no table. Put files there with the columns "
                f"{layout.description}."
            )
        return
    for use in uses(entry.definition, {}):
        if use.key in entry.written_keys and use.column not in available:
            raise InputError(
                f"{place}: {use.key}: no file in {layout.folder}/ has the column '{use.column}'. "
                f"{suggest(use.column, available)} If it has another name there, map it under "
                "`columns:` in `sources:`."
            )


def _refuse_idle_folder(load: Load) -> None:
    """Explain a build whose only input is one that no index reads."""
    has_input = any(file["kind"] != "reference" for file in load.files)
    if has_input or load.settings.records_name or load.folder.records():
        return
    for layout in (PANEL, APPRAISALS):
        method = next((name for name, one in methods().items() if one.input == layout.folder), None)
        if method and (files := load.folder.tables_in(layout.folder)):
            raise InputError(
                f"{files[0].name}: no index reads the folder {layout.folder}/. Add one under "
                f"`indices:` in {load.catalogue.file}, such as {{id: mine, method: {method}}}."
            )


def _days(text: str | None) -> dict[str, date]:
    """The first and last day of a period or a date. Nothing if the text is neither."""
    try:
        first, last = days_of(text or "")
    except ValueError:
        return {}
    return {"first_date": first, "last_date": last}
