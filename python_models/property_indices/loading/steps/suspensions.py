"""Load `reference/suspensions.csv`, with its periods as numbers."""

from property_indices.common.errors import InputError, suggest
from property_indices.common.periods import days_of, period_of
from property_indices.common.text import fold
from property_indices.definitions.catalogue import shipped_families
from property_indices.engine.series import segment_key
from property_indices.loading.context import Load
from property_indices.loading.lookups import Lookup, read_lookup
from property_indices.reading.model import Kind

SUSPENSIONS = Lookup(
    "suspensions",
    {
        "index_id": Kind.TEXT,
        "segment": Kind.TEXT,
        "from": Kind.PERIOD,
        "to": Kind.PERIOD,
        "reason": Kind.TEXT,
    },
    required=("index_id", "from"),
    blanks={"segment": "suspend all segments", "to": "suspend with no end"},
)


def load(load: Load) -> None:
    built = {fold(entry.definition.id): entry.definition for entry in load.catalogue.entries}
    shipped = {keys["id"] for family in shipped_families().values() for keys in family}
    rows = []
    for row in read_lookup(load, SUSPENSIONS):
        place = f"{row['file']}, line {row['line']}"
        definition = built.get(fold(row["index_id"]))
        if definition is None:
            if fold(row["index_id"]) not in shipped:
                load.notices.append(
                    f"{place}: no index '{row['index_id']}' is built, so nothing is suspended. "
                    + suggest(row["index_id"], built)
                )
            continue
        first = period_of(days_of(row["from"])[0], definition.frequency)
        last = period_of(days_of(row["to"])[1], definition.frequency) if row["to"] else None
        if last is not None and last < first:
            raise InputError(f"{place}: `to` is before `from`. Swap them.")
        key = segment_key(row["segment"] or "") or None
        periods = {"first_period_no": first, "last_period_no": last}
        rows.append(row | {"index_id": definition.id, "segment_key": key} | periods)
    load.write(SUSPENSIONS.name, rows)
