"""Load `reference/benchmarks.csv`: other people's indices, averaged to the periods of ours."""

from collections import defaultdict

from property_indices.common.errors import suggest
from property_indices.common.text import fold
from property_indices.engine.series import segment_key
from property_indices.loading.context import Load
from property_indices.loading.dated_values import by_day, period_means
from property_indices.loading.lookups import Lookup, read_lookup
from property_indices.reading.model import Kind

BENCHMARKS = Lookup(
    "benchmarks",
    dict.fromkeys(("index_id", "segment", "name"), Kind.TEXT)
    | {"date": Kind.PERIOD, "value": Kind.NUMBER},
    required=("index_id", "name", "date"),
    keys=("index_id", "segment", "name", "date"),
    blanks={"segment": "be of the headline"},
)


def load(load: Load) -> None:
    built = {fold(entry.definition.id): entry.definition for entry in load.catalogue.entries}
    series = defaultdict(list)
    for row in read_lookup(load, BENCHMARKS):
        row["segment"] = row["segment"] or "all"
        series[fold(row["index_id"]), segment_key(row["segment"]), fold(row["name"])].append(row)
    rows = []
    for (index_id, _, _), own in series.items():
        first = own[0]
        place = f"{first['file']}, line {first['line']}"
        if (definition := built.get(index_id)) is None:
            load.notices.append(
                f"{place}: no index '{first['index_id']}' is built, so nothing is compared with "
                f"{first['name']}. {suggest(first['index_id'], built)}"
            )
            continue
        values = by_day(own)
        name = f"{first['file']}: {first['name']}"
        means = period_means(values, definition, name) if values else {}
        if not means:
            load.notices.append(f"{name} covers no whole period of index {definition.id}.")
        shared = first | {"place": place, "index_id": definition.id}
        rows += [shared | {"period_no": period, "value": mean} for period, mean in means.items()]
    load.write(BENCHMARKS.name, rows)
