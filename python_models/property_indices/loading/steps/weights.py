"""Load the tables that `aggregate.weights` names."""

from typing import Any

from property_indices.common.errors import InputError, suggest
from property_indices.definitions.aggregate import Aggregate
from property_indices.loading.context import Load
from property_indices.loading.lookups import Lookup, open_with, read_lookup
from property_indices.reading.model import Kind


def load(load: Load) -> None:
    rows = []
    for key, entry in enumerate(load.catalogue.entries, start=1):
        aggregate = getattr(entry.definition, "aggregate", None)
        if aggregate is None or aggregate.weights == "value":
            continue
        for row_no, row in enumerate(_read(load, entry.definition.id, aggregate)):
            shared = {
                "index_key": key,
                "row_no": row_no,
                "year": int(row["year"]),
                "weight": row["weight"],
                "place": f"{row['file']}, line {row['line']}",
                "is_price_updated": aggregate.price_update,
            }
            rows += [
                shared | {"position": position, "field": column, "value": row[column]}
                for position, column in enumerate(aggregate.strata, start=1)
            ]
    load.write("weights", rows)


def _read(load: Load, index_id: str, aggregate: Aggregate) -> list[dict[str, Any]]:
    name, columns = aggregate.weights, [*aggregate.strata, "year", "weight"]
    file = load.folder.reference(name)
    if file is None:
        known = ["value", *(table.stem for table in load.folder.tables_in("reference"))]
        raise InputError(
            f"{load.catalogue.file}: index '{index_id}': aggregate: weights: there is no file "
            f"reference/{name}.csv. Add it, with the columns {', '.join(columns)}. "
            + suggest(name, known)
        )
    lookup = Lookup(
        "weights",
        dict.fromkeys(aggregate.strata, Kind.TEXT) | {"year": Kind.NUMBER, "weight": Kind.NUMBER},
        required=("year", "weight"),
        keys=(*aggregate.strata, "year"),
        bounds={"year": (1000, 9999), "weight": (0, 1e30)},
    )
    open_with(file, tuple(columns), ", ".join(columns))
    rows = read_lookup(load, lookup, file)
    if not any(row["weight"] for row in rows):
        raise InputError(
            f"{file.name}: there is no weight above 0 in it. Add the strata's weights."
        )
    return rows
