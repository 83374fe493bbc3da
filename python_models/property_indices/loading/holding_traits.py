"""Describe a holding as the records describe a sale, for the automated valuation model."""

from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np

from property_indices.common.columns import DATES, LABELS, NUMBERS, column_name
from property_indices.common.text import fold
from property_indices.definitions.expressions.compiler import Expression
from property_indices.definitions.expressions.values import NO_TEXT, first_text
from property_indices.definitions.layout import Layout
from property_indices.loading.context import Load
from property_indices.loading.folder import InputFile
from property_indices.loading.joins import Joined, JoinTable
from property_indices.loading.record_query import descriptions
from property_indices.loading.scopes import AsRecord, Derived, Scope, from_here
from property_indices.loading.selection import Constants, Recoded, Selection
from property_indices.reading.model import Kind

_OF_THE_DEAL = (*DATES, "price", "value")


def as_a_sale(
    load: Load, own: Selection, joins: Sequence[JoinTable], records: Sequence[Selection]
) -> tuple[Selection, Scope]:
    """The file, and its columns after the records' `columns`, `values`, `joins` and `derive`.

    Its `date` is then the day that it is valued on, so that an age is the age by then.
    """
    names = {name: cell for file in reversed(records) for name, cell in _renames(file).items()}
    lacked = names.keys() - own.names - set(_OF_THE_DEAL)
    selection = Selection(own.file, own.header, {name: names[name] for name in lacked})
    dates = [*DATES, *(column_name(names[name]) for name in DATES if name in names)]
    scope: Scope = Constants(selection, dict.fromkeys(dates, str(_last_day(load))), own.file.name)
    # A column under the product's name is not in the form that a source's own would be.
    settled = names.keys() & own.names - {n for n in names if column_name(names[n]) == n}
    described = {id(keys): keys for file in records for keys in reversed(descriptions(file))}
    for keys in described.values():
        scope = Recoded(scope, keys.values, own.file.name)
        formulas = {name: text for name, text in keys.derive.items() if name not in settled}
        optional = keys.optional if isinstance(keys, Layout) else []
        scope = _derived(scope, formulas, own.file, optional)
        settled |= {name for name in formulas if scope.has(name)}
    for table in joins:
        scope = Joined(scope, table)
    return selection, _derived(scope, load.catalogue.derive, own.file)


def _renames(file: Selection) -> dict[str, str]:
    return dict(file.renames) | {name: fold(it) for name, it in file.file.source.columns.items()}


def _last_day(load: Load) -> date:
    """That of `revalue_to`, or one of the records' last, which a few stray dates can't move."""
    days = load.sums(
        f"select date, count(*) as size from {load.table('records')} "
        f"where date <= date '{load.settings.as_of}' group by date order by date"
    )
    if load.settings.revalue_to or not days:
        return load.settings.revalue_to or load.settings.as_of
    sizes = np.cumsum([day["size"] for day in days])
    last: date = days[np.searchsorted(sizes, 0.995 * sizes[-1])]["date"]
    return last


def _derived(
    scope: Scope, formulas: Mapping[str, str], file: InputFile, optional: Sequence[str] = ()
) -> Scope:
    """A formula needs its columns, and replaces no column that it doesn't read."""
    for name, text in formulas.items():
        expression, known = Expression.parse(text), AsRecord(scope).names
        columns = set(expression.columns)
        is_possible = columns <= {name, *known, *optional} and (columns & known or not columns)
        if is_possible and (name not in known or name in columns) and name not in _OF_THE_DEAL:
            place = f"{file.name}: derive"
            scope = Derived(scope, name, expression, place, from_here(name, formulas))
    return scope


def trait_columns(load: Load, scope: Scope, sign: str) -> dict[str, str]:
    """SQL for the columns of `holdings` that the model reads. `sign` is its value's currency."""
    used = [avm for entry in load.catalogue.entries if (avm := entry.definition.avm)]
    numbers = {one.column for avm in used for one in avm.numbers}
    labels = {column for avm in used for column in (*avm.labels, *avm.scope)}
    record = AsRecord(scope)

    def number(name: str) -> str:
        if name == "rooms":
            text = f"replace(split_part({record.text(name)}, ' B/R', 1), 'Studio', '0')"
            return f"try_cast({text} as double)"
        kind = Kind.FLAG if name in LABELS else Kind.NUMBER
        return f"cast({record.value(name, kind).sql} as double)"

    def label(name: str) -> str:
        return first_text(sign if name == "currency" else NO_TEXT, scope.text(name))

    listed = [number(name) if name in numbers else "null" for name in load.fields.numbers]
    texts = [label(name) if name in labels else "null" for name in load.fields.used_labels]
    columns = {name: number(name) for name in NUMBERS if name != "price"} | {
        "numbers": f"cast([{', '.join(listed)}] as double[])",
        "traits": f"cast([{', '.join(texts)}] as varchar[])",
    }
    # The cells of a broken row may have slipped.
    return {name: f"case when row_problem is null then {sql} end" for name, sql in columns.items()}


def note_lacking(load: Load, file: InputFile, scope: Scope, available: set[str]) -> None:
    """`available` has the records' columns."""
    for definition in (entry.definition for entry in load.catalogue.entries):
        if avm := definition.avm:
            wanted = {*(one.column for one in avm.numbers), *avm.labels, "latitude", "longitude"}
            if lacking := sorted(wanted & available - AsRecord(scope).names):
                load.notices.append(
                    f"{file.name} has no column {', '.join(lacking)}, so index {definition.id} "
                    "values its holdings without, and less well. Add what you have, or map it "
                    "under `columns:` in an entry of `sources:` for this file."
                )
