"""Write the definitions as rows, for SQL to join on."""

from collections.abc import Callable, Iterator
from typing import Any

from property_indices.definitions.catalogue import Entry
from property_indices.definitions.common import Definition, RecordsDefinition
from property_indices.definitions.fields import Fields
from property_indices.definitions.parts import scalar_text
from property_indices.definitions.registry import methods
from property_indices.definitions.variants import Variant, variants_of
from property_indices.loading.context import Load
from property_indices.loading.definition_columns import definition_columns, definition_row

Row = dict[str, Any]


def write_definitions(load: Load) -> None:
    entries = dict(enumerate(load.catalogue.entries, start=1))
    variants = variants_of(load.catalogue.entries)
    columns = definition_columns()
    load.write("indices", [_index(*item) for item in entries.items()], columns)
    rows = [vars(variant) | definition_row(variant.definition) for variant in variants]
    load.write("variants", rows, columns)

    def each(rows_of: Callable[[Variant], Iterator[Row]]) -> list[Row]:
        return [row | {"index_key": one.index_key} for one in variants for row in rows_of(one)]

    filters = each(lambda one: _filters(one, entries.get(one.index_key)))
    load.write("index_filters", filters)
    load.write("index_labels", each(lambda one: _labels(one.definition)))
    load.write("index_numbers", each(lambda one: _numbers(one.definition, load.fields)))
    load.write("fields", _fields(load.fields))
    rows = [
        {"exclusion": exclusion, "reason": reason, "detail": detail}
        for method in methods().values()
        for exclusion, (reason, detail) in method.exclusions.items()
    ]
    load.write("method_exclusions", rows)


def _index(key: int, entry: Entry) -> Row:
    definition = entry.definition
    return definition_row(definition) | {
        "index_key": key,
        "index_id": definition.id,
        "name": definition.name or definition.id,
        "family": entry.family,
        "is_requested": entry.is_requested,
    }


def _filters(variant: Variant, entry: Entry | None) -> Iterator[Row]:
    for column, condition in variant.definition.conditions.items():
        is_users = bool(
            entry and "where" in entry.written_keys and column in entry.definition.where
        )
        for is_excluded, values in ((False, condition.among), (True, condition.excluded)):
            for value in values:
                text = None if value is None else scalar_text(value)
                text = str(value) if isinstance(value, float) and value < 1e15 else text
                yield dict(field=column, is_excluded=is_excluded, value=text, is_users=is_users)


def _labels(definition: Definition) -> Iterator[Row]:
    zones, groupings = definition.zones, definition.groupings
    groups = [("by", number, columns) for number, columns in enumerate(groupings, start=1)]
    groups += [("within", 0, zones.within)] if zones else []
    groups += [("level", 0, definition.levels), ("stratum", 0, definition.strata_columns)]
    if isinstance(definition, RecordsDefinition) and definition.trim:
        groups.append(("trim", 0, sorted(set(definition.trim.within) - {"period"})))
    for role, number, columns in groups:
        zone_name = zones.name if zones and number == len(groupings) else None
        for position, column in enumerate(columns, start=1):
            yield {
                "role": role,
                "grouping_no": number,
                "position": position,
                "field": column,
                "name": zone_name or column,
                "is_zone": bool(zone_name),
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
            **vars(variable),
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
