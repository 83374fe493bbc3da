"""Load `reference/holdings.csv`. A row with a fault is kept, and `revaluations` gives it a note."""

from property_indices.common.memory import allow_large_results
from property_indices.common.text import fold, sql_text
from property_indices.loading.context import Load
from property_indices.loading.enrichment import Enrichment
from property_indices.loading.holding_traits import as_a_sale, note_lacking, trait_columns
from property_indices.loading.lookups import open_with
from property_indices.loading.scopes import Scope, with_squares
from property_indices.loading.selection import Selection
from property_indices.reading.model import Kind

_MANY = 100_000
_USUAL = ("property_id", "index_id", "date", "value")


def load_holdings(load: Load, records: list[Selection], available: set[str]) -> None:
    """It follows the `records`, whose columns are `available`, since it may borrow their rules."""
    load.create("holdings")
    load.create("holding_kinds")
    file = load.folder.reference("holdings")
    if file is None:
        return
    definitions = [entry.definition for entry in load.catalogue.entries]
    has_avm = any(definition.avm for definition in definitions)
    table = open_with(file, _USUAL[:2] if has_avm else _USUAL, ", ".join(_USUAL))
    selection = Selection(file, table.header)
    others = _other_columns(selection)
    scope: Scope = selection
    enrichment = Enrichment(load) if has_avm else None
    if enrichment:
        selection, scope = as_a_sale(load, selection, enrichment.tables, records)
        note_lacking(load, file, scope, available)
    if absent := [name for name in _USUAL if not selection.has(name)]:
        load.notices.append(
            f"{file.name} has no column {' or '.join(absent)}, so no earlier value is used. "
            "Add empty columns if that is meant."
        )
    scope = with_squares(scope, load.fields.squares)
    split_by = {column for one in definitions for grouping in one.groupings for column in grouping}
    fields = sorted(filter(scope.has, split_by))
    day, value = selection.value("date", Kind.DATE), selection.value("value", Kind.NUMBER)
    balance = selection.value("balance", Kind.NUMBER)
    # Its values in the columns that some index is split by. With its index, they make its kind.
    labels = f"cast([{', '.join(map(scope.text, fields))}] as varchar[])"
    texts = ", ".join(map(selection.text, others))
    columns = {
        "property_id": selection.text("property_id"),
        "index_id": selection.text("index_id"),
        "date": day.sql,
        "value": value.sql,
        "problem": f"coalesce(row_problem, 'date is ' || {day.bad}, 'value is ' || {value.bad})",
        "balance": balance.sql,
        "bad_balance": balance.bad,
        "attributes": f"map([{', '.join(map(sql_text, others))}], [{texts}])",
        "labels": labels,
        "kind_key": f"hash({selection.text('index_id')}, {labels})",
    }
    if enrichment:
        columns |= trait_columns(load, scope, value.currency)
        enrichment.write_tables()
    with selection.read(load.connection, table) as reading:
        load.log(file, "reference", "holdings", reading.facts)
        if reading.facts.rows > _MANY:
            allow_large_results(load.connection, load.settings.memory_limit)
        load.connection.execute(
            f"insert into {load.table('holdings')} (line, sheet, {', '.join(columns)}) "
            f"select line, sheet, {', '.join(columns.values())} from ({reading.sql})"
        )
    if enrichment:
        enrichment.drop_tables()
    load.connection.execute(
        f"insert into {load.table('holding_kinds')} "
        "select kind_key, min(index_id), ?, min(labels), count(*), min(line), ? "
        f"from {load.table('holdings')} group by kind_key",
        [fields, file.name],
    )


def _other_columns(selection: Selection) -> list[str]:
    """Those that aren't among the four. A repeated name is none's."""
    mapped = {fold(cell) for cell in selection.file.source.columns.values()}
    names = sorted(selection.names - mapped - set(_USUAL))
    return [name for name in names if selection.header.count(name) < 2]
