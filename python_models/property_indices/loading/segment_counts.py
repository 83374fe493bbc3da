"""Stop at a `by` that would give a series to nearly every record, or at too many `places`."""

from property_indices.common.columns import FLAGS, LABELS
from property_indices.common.errors import InputError
from property_indices.common.memory import allow_large_results
from property_indices.common.text import sql_name
from property_indices.engine.places import FEWEST_RECORDS
from property_indices.loading.context import Load

# Fewer segments than this cost little, however thin they are.
_FEW = 200
_FEWEST_RECORDS = 2
_MANY, _MOST = 2_000, 50_000
_MOST_PLACES = 500_000


def refuse_ids_as_segments(load: Load) -> None:
    groupings = {
        (key, tuple(columns)): entry.definition.id
        for entry in load.catalogue.entries
        if entry.definition.input == "records"
        for key, listed in (
            ("by", entry.definition.by),
            ("local", entry.definition.groupings[-1:] if entry.definition.zones else []),
            ("aggregate", [entry.definition.strata_columns]),
        )
        for columns in listed
        if columns and key in entry.written_keys
    }
    # A check reads only the start of each file, where any place may be as rare as an id.
    for (key, columns), index_id in () if load.is_check else groupings.items():
        values = list(filter(None, (_stored(load, column) for column in columns)))
        if not values:
            continue
        [found] = load.sums(
            "select count(*) as segments, sum(record_count) as records from ("
            f"select count(*) as record_count from {load.table('records')} "
            f"where {' and '.join(f'{value} is not null' for value in values)} "
            f"group by {', '.join(values)}) as counted"
        )
        segments, records = found["segments"], found["records"] or 0
        if segments > _MOST or segments > max(_FEW, records / _FEWEST_RECORDS):
            raise InputError(
                f"{load.catalogue.file}: index '{index_id}': {key}: {', '.join(columns)} would "
                f"make {segments:,} series of {records:,} records. The limit is {_MOST:,}, and "
                f"over {_FEW} need {_FEWEST_RECORDS} records each on average. Use a place or a "
                "kind that many records share, and no id."
            )
        if segments > _MANY:
            allow_large_results(load.connection, load.settings.memory_limit)


def refuse_too_many_places(load: Load) -> None:
    lists = {
        tuple(getattr(entry.definition, "places", ())): entry.definition.id
        for entry in load.catalogue.entries
    }
    for columns, index_id in lists.items():
        if values := list(filter(None, (_stored(load, column) for column in columns))):
            [found] = load.sums(
                f"select count(*) as places from (select 1 as one from {load.table('records')} "
                f"group by {', '.join(values)} having count(*) >= {FEWEST_RECORDS}) as counted"
            )
            if found["places"] > _MOST_PLACES:
                raise InputError(
                    f"{load.catalogue.file}: index '{index_id}': places: the input has "
                    f"{found['places']:,} places with {FEWEST_RECORDS} records or more, and the "
                    f"limit is {_MOST_PLACES:,}. Put a wider place instead of {columns[0]}, or "
                    "build each part of the market from its own folder."
                )


def _stored(load: Load, column: str) -> str | None:
    if position := load.fields.label_position(column):
        return f"labels[{position}]"
    return sql_name(column) if column in (*LABELS, *FLAGS) else None
