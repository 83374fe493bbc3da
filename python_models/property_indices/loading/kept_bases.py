"""A released series keeps its base, unless the definition states another."""

import json
from dataclasses import replace
from typing import Any

from property_indices.common.periods import parse_period
from property_indices.definitions.variants import variants_of
from property_indices.engine.series import segment_key
from property_indices.loading.context import Load
from property_indices.releases.folder import Release


def keep_bases(load: Load) -> None:
    """A base that was stated goes back into the definition. Any other is kept series by series."""
    entries = list(load.catalogue.entries)
    released = _released_series(load)
    kept: dict[int, dict[str, int]] = {}
    for position, entry in enumerate(entries):
        definition = entry.definition
        series = released.get(definition.id)
        if definition.base or not series or series[0]["frequency"] != definition.frequency:
            continue
        stated = json.loads(series[0]["definition"])["base"]
        if stated not in (None, "first"):
            based = definition.model_copy(update={"base": stated})
            entries[position] = replace(entry, definition=based)
            continue
        kept[position + 1] = {
            segment_key(row["segment"]): period[1]
            for row in series
            if (period := parse_period(row["base_period"] or ""))
            if period[0] == definition.frequency
        }
    load.catalogue = replace(load.catalogue, entries=entries)
    rows = [
        {"index_key": variant.index_key, "segment_key": key, "period_no": period_no}
        for variant in variants_of(entries)
        # A trend's input has a base of its own, which no release records.
        if variant.role not in ("signal", "direct")
        for key, period_no in kept.get(variant.main_key, {}).items()
    ]
    load.write("kept_bases", rows)


def _released_series(load: Load) -> dict[str, list[dict[str, Any]]]:
    """The rows of `index_series` in each index's last release."""
    sources = load.history.baselines([one.definition.id for one in load.catalogue.entries])
    if load.settings.bases_from:
        release = Release.open(load.settings.bases_from)
        unlinked = set(release.manifest.indices) - release.manifest.linked_to.keys()
        sources |= dict.fromkeys(unlinked, release)
    series: dict[str, list[dict[str, Any]]] = {}
    for release in {one.path: one for one in sources.values()}.values():
        for row in release.rows("index_series"):
            if sources.get(row["index_id"]) is release:
                series.setdefault(row["index_id"], []).append(row)
    return series
