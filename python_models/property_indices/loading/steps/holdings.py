"""Load `reference/holdings.csv`. A row with a fault is kept, and `revaluations` gives it a note."""

from property_indices.common.text import fold, sql_text
from property_indices.loading.context import Load
from property_indices.loading.lookups import open_with
from property_indices.loading.selection import Selection
from property_indices.reading.model import Kind

_REQUIRED = ("property_id", "index_id", "date", "value")


def load(load: Load) -> None:
    load.create("holdings")
    load.create("holding_kinds")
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
    others = _other_columns(selection)
    balance = selection.value("balance", Kind.NUMBER)
    # Its values in the columns that some index is split by. With its index, they make its kind.
    labels = f"cast([{', '.join(map(selection.text, fields))}] as varchar[])"
    columns = (
        selection.text("property_id"),
        selection.text("index_id"),
        day.sql,
        value.sql,
        f"coalesce(row_problem, 'date is ' || {day.bad}, 'value is ' || {value.bad})",
        balance.sql,
        balance.bad,
        f"map([{', '.join(map(sql_text, others))}], [{', '.join(others.values())}])",
        labels,
        f"hash({selection.text('index_id')}, {labels})",
    )
    with selection.read(load.connection, table) as reading:
        load.log(file, "reference", "holdings", reading.facts)
        load.connection.execute(
            f"insert into {load.table('holdings')} "
            f"select line, sheet, {', '.join(columns)} from ({reading.sql})"
        )
    load.connection.execute(
        f"insert into {load.table('holding_kinds')} "
        "select kind_key, min(index_id), ?, min(labels), count(*), min(line), ? "
        f"from {load.table('holdings')} group by kind_key",
        [fields, file.name],
    )


def _other_columns(selection: Selection) -> dict[str, str]:
    """SQL for the text of each column that isn't one of the four. A repeated name is none's."""
    mapped = {fold(cell) for cell in selection.file.source.columns.values()}
    return {
        name: selection.text(name)
        for name in sorted(selection.names - mapped - set(_REQUIRED))
        if selection.header.count(name) < 2
    }
