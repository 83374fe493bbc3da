"""Write the definitions as rows, for SQL to join on."""

from collections.abc import Iterator
from typing import Any

from property_indices.common.periods import MONTHS
from property_indices.definitions.catalogue import Entry
from property_indices.definitions.common import Definition, RecordsDefinition
from property_indices.definitions.fields import Fields
from property_indices.definitions.variants import Variant, variants_of
from property_indices.loading.context import Load
from property_indices.loading.selection import scalar_text

Row = dict[str, Any]

_INDICES = {
    "index_key": "integer",
    "index_id": "varchar",
    "name": "varchar",
    "method": "varchar",
    "input": "varchar",
    "family": "varchar",
    "is_requested": "boolean",
    "frequency": "varchar",
    "period_months": "integer",
    "base_period_no": "integer",
    "start_period_no": "integer",
    "earliest_period_no": "integer",
    "min_observations": "integer",
    "when_thin": "varchar[]",
    "max_window": "integer",
    "limits": "varchar",
    "collection_window": "integer",
    "trim_columns": "varchar[]",
    "trim_low": "double",
    "trim_high": "double",
    "is_trimmed_by_period": "boolean",
    "unit": "varchar",
    "definition": "varchar",
    "parent_key": "integer",
    "twin_role": "varchar",
    "periods_cut": "integer",
}
# The table of coefficients shows a hedonic variant from this period on, which is to say never.
_NEVER = 2**30
_FILTERS = {
    "index_key": "integer",
    "field": "varchar",
    "is_excluded": "boolean",
    "value": "varchar",
    "is_users": "boolean",
}
_LABELS = {
    "index_key": "integer",
    "role": "varchar",
    "grouping_no": "integer",
    "position": "integer",
    "field": "varchar",
    "is_optional": "boolean",
}
_NUMBERS = {
    "index_key": "integer",
    "role": "varchar",
    "position": "integer",
    "term": "varchar",
    "field": "varchar",
    "attribute_position": "integer",
    "is_log": "boolean",
    "is_optional": "boolean",
    "min_value": "double",
    "max_value": "double",
}
_FIELDS = {"kind": "varchar", "field": "varchar", "attribute_position": "integer"}


def write_definitions(load: Load) -> None:
    entries = dict(enumerate(load.catalogue.entries, start=1))
    indices = [_index(key, entry) for key, entry in entries.items()]
    for variant in variants_of(load.catalogue.entries):
        entries[variant.index_key] = Entry(variant.definition, family=None, is_requested=False)
        parent = entries[variant.parent_key].definition
        indices.append(
            _index(variant.index_key, entries[variant.index_key]) | _variant(variant, parent)
        )
    load.write("indices", _INDICES, indices)
    for name, columns, rows_of in (
        ("index_filters", _FILTERS, _filters),
        ("index_labels", _LABELS, lambda entry: _labels(entry.definition)),
        ("index_numbers", _NUMBERS, lambda entry: _numbers(entry.definition, load.fields)),
    ):
        rows = [
            row | {"index_key": key} for key, entry in entries.items() for row in rows_of(entry)
        ]
        load.write(name, columns, rows)
    load.write("fields", _FIELDS, _fields(load.fields))


def _index(key: int, entry: Entry) -> Row:
    definition = entry.definition
    start = definition.start_period
    trim = definition.trim if isinstance(definition, RecordsDefinition) else None
    return dict(definition) | {
        "index_key": key,
        "index_id": definition.id,
        "name": definition.name or definition.id,
        "input": definition.input,
        "family": entry.family,
        "is_requested": entry.is_requested,
        "period_months": MONTHS[definition.frequency],
        "base_period_no": definition.base_period,
        "start_period_no": start,
        "earliest_period_no": None if start is None else start - definition.reach,
        "trim_columns": list(dict.fromkeys(trim.columns)) if trim else None,
        "trim_low": trim.percentiles[0] if trim else None,
        "trim_high": trim.percentiles[1] if trim else None,
        "is_trimmed_by_period": bool(trim and "period" in trim.within),
        "unit": definition.unit,
        "definition": definition.model_dump_json(),
    }


def _variant(variant: Variant, parent: Definition) -> Row:
    row = {
        "index_id": variant.index_id,
        "parent_key": variant.parent_key,
        "twin_role": variant.role,
        "periods_cut": variant.periods_cut,
    }
    if parent.method == "hedonic":
        # SQL reads a hedonic index's threshold only to drop optional variables. Keep the same ones.
        row["min_observations"] = parent.min_observations
        row["start_period_no"] = _NEVER
    return row


def _filters(entry: Entry) -> Iterator[Row]:
    for column, condition in entry.definition.conditions.items():
        is_users = "where" in entry.written_keys and column in entry.definition.where
        for is_excluded, values in ((False, condition.among), (True, condition.excluded)):
            for value in values:
                text = None if value is None else scalar_text(value)
                yield dict(field=column, is_excluded=is_excluded, value=text, is_users=is_users)


def _labels(definition: Definition) -> Iterator[Row]:
    groups = [("by", number, columns) for number, columns in enumerate(definition.by, start=1)]
    groups.append(("level", 0, definition.levels))
    if isinstance(definition, RecordsDefinition) and definition.trim:
        groups.append(("trim", 0, sorted(set(definition.trim.within) - {"period"})))
    for role, number, columns in groups:
        for position, column in enumerate(columns, start=1):
            yield {
                "role": role,
                "grouping_no": number,
                "position": position,
                "field": column,
                "is_optional": role == "level" and column in definition.optional_levels,
            }


def _numbers(definition: Definition, fields: Fields) -> Iterator[Row]:
    for position, variable in enumerate(definition.variables, start=1):
        yield {
            "role": "variable",
            "position": position,
            "term": variable.term,
            "field": variable.column,
            "attribute_position": fields.number_position(variable.column),
            "is_log": variable.is_log,
            "is_optional": variable.is_optional,
        }
    ranges = [item for item in definition.conditions.items() if item[1].is_range]
    for position, (column, condition) in enumerate(ranges, start=1):
        yield {
            "role": "range",
            "position": position,
            "term": column,
            "field": column,
            "attribute_position": fields.number_position(column),
            "min_value": condition.bounds[0],
            "max_value": condition.bounds[1],
        }


def _fields(fields: Fields) -> Iterator[Row]:
    for column in fields.used_labels:
        yield dict(kind="label", field=column, attribute_position=fields.label_position(column))
    for column in fields.numbers:
        yield dict(kind="number", field=column, attribute_position=fields.number_position(column))
