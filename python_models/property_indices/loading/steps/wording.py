"""Load what only words the results: the keys `publisher` and `labels`."""

import re
from collections import defaultdict
from typing import Any

from property_indices.common.errors import suggest
from property_indices.definitions.fields import uses
from property_indices.definitions.parts import spellings
from property_indices.loading.context import Load


def load(load: Load) -> None:
    catalogue = load.catalogue
    load.write("publisher", [dict(catalogue.publisher)] if catalogue.publisher else [])
    columns = {
        use.column
        for entry in catalogue.entries
        for use in uses(entry.definition, defaultdict(list))
        if use.kind == "label"
    }
    for column in sorted(catalogue.labels.keys() - columns):
        load.notices.append(
            f"{catalogue.file}: labels: no index uses the column '{column}'. "
            + suggest(column, columns)
        )
    rows = [
        {"field": column, "value_key": key, "label": label}
        for column in sorted(columns)
        for key, label in _labels(column, catalogue.labels.get(column, {})).items()
    ]
    load.write("value_labels", rows)


def _labels(column: str, given: dict[Any, str]) -> dict[str | None, str]:
    """By `value_key`, which is `true` or `false` in a column of yes-or-no words."""
    name = column.replace("_", " ")
    quality = re.sub("^(is|has) ", "", name)
    lack = f"No {quality}" if name.startswith("has ") else f"Not {quality}"
    labels = {None: name.capitalize(), "true": quality.capitalize(), "false": lack}
    for value, label in given.items():
        keys = spellings(value)
        keys += [spellings(flag)[0] for flag in (True, False) if keys[0] in spellings(flag)]
        labels |= dict.fromkeys(keys, label)
    return labels
