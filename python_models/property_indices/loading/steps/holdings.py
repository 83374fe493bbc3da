"""Load `reference/holdings.csv`. A row with a fault is kept, and `revaluations` gives it a note."""

from property_indices.common.text import sql_text
from property_indices.loading.context import Load
from property_indices.loading.lookups import open_with
from property_indices.loading.selection import Selection
from property_indices.reading import Kind

_REQUIRED = ("property_id", "index_id", "date", "value")
_COLUMNS = {
    "line": "bigint",
    "sheet": "varchar",
    "property_id": "varchar",
    "index_id": "varchar",
    "date": "date",
    "value": "double",
    "problem": "varchar",
    # The columns that some index is split by, and the row's values in them.
    "fields": "varchar[]",
    "labels": "varchar[]",
}


def load(load: Load) -> None:
    load.create("holdings", _COLUMNS)
    file = load.folder.reference("holdings")
    if file is None:
        return
    table = open_with(file, _REQUIRED, ", ".join(_REQUIRED))
    selection = Selection(file, table.header)
    split_by = {
        column
        for entry in load.catalogue.entries
        for grouping in entry.definition.by
        for column in grouping
    }
    fields = sorted(filter(selection.has, split_by))
    day, value = selection.value("date", Kind.DATE), selection.value("value", Kind.NUMBER)
    columns = (
        selection.text("property_id"),
        selection.text("index_id"),
        day.sql,
        value.sql,
        f"coalesce(row_problem, 'date is ' || {day.bad}, 'value is ' || {value.bad})",
        f"[{', '.join(map(sql_text, fields))}]",
        f"[{', '.join(map(selection.text, fields))}]",
    )
    with selection.read(load.connection, table) as reading:
        load.log(file, "reference", "holdings", reading.facts)
        load.connection.execute(
            f"insert into {load.table('holdings')} "
            f"select line, sheet, {', '.join(columns)} from ({reading.sql})"
        )
