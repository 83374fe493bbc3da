"""Load `reference/scenarios.csv`, the changes of price that a loan book is put through."""

from property_indices.common.errors import InputError, suggest
from property_indices.common.text import fold
from property_indices.engine.series import segment_key
from property_indices.loading.context import Load
from property_indices.loading.lookups import Lookup, Row, read_lookup
from property_indices.reading.model import Kind

SCENARIOS = Lookup(
    "scenarios",
    {"scenario": Kind.TEXT, "index_id": Kind.TEXT, "segment": Kind.TEXT, "change_pct": Kind.NUMBER},
    required=("scenario", "change_pct"),
    bounds={"change_pct": (-99, 1000)},
    blanks={"index_id": "apply to every index", "segment": "apply to every segment"},
)


def load(load: Load) -> None:
    built = {fold(entry.definition.id): entry.definition.id for entry in load.catalogue.entries}
    names: dict[str, str] = {}
    rows: dict[object, Row] = {}
    for row in read_lookup(load, SCENARIOS):
        place = f"{row['file']}, line {row['line']}"
        if not load.folder.reference("holdings"):
            raise InputError(f"{row['file']} has no loans to test. Add reference/holdings.csv.")
        if row["index_id"] and fold(row["index_id"]) not in built:
            hint = suggest(row["index_id"], built.values())
            raise InputError(f"{place}: no index '{row['index_id']}' is built. {hint}")
        keys = {
            "scenario": names.setdefault(fold(row["scenario"]), row["scenario"]),
            "index_id": built.get(fold(row["index_id"] or "")),
            "segment_key": segment_key(row["segment"] or "all"),
        }
        first = rows.setdefault(tuple(keys.values()), row | keys)
        if first["change_pct"] != row["change_pct"]:
            raise InputError(
                f"{row['file']}: lines {first['line']} and {row['line']} have the same scenario, "
                "index_id and segment, but another change_pct. Keep one."
            )
    for name in names.values():
        own = (row for row in rows.values() if row["scenario"] == name)
        # A cell that shows -20% holds -0.2, which would pass for next to no stress.
        if 0 < abs((most := max(own, key=lambda row: abs(row["change_pct"])))["change_pct"]) < 1:
            raise InputError(
                f"{most['file']}, line {most['line']}: the largest change_pct of '{name}' is "
                f"{most['change_pct']:g}, which looks like a fraction. For a fall of 20%, write "
                "-20, with no % sign."
            )
    load.write(SCENARIOS.name, rows.values())
