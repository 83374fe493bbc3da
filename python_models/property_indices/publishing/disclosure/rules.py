"""What each definition means for disclosure."""

import json
from typing import Any

import pyarrow as pa

from property_indices.common.periods import MONTHS
from property_indices.report.build import Build

# The report words its counts by these. Any other value under `where` may be a name.
_KNOWN_WORDS = {
    "deal": ("sale", "rent"),
    "evidence": ("closed", "title_deed", "oqood", "pending", "valuation", "listing", "off_market"),
}
_FLAGS = (
    *("is_panel", "is_mean", "follows_each_price", "is_composite", "is_aggregated"),
    *("pools_cells", "has_weights_from_prices", "is_as_released"),
)
_SCHEMA = pa.schema(
    [(name, pa.string()) for name in ("index_id", "definition", "method")]
    + [(name, pa.int64()) for name in ("index_key", "months", "window_periods", "min_observations")]
    + [(name, pa.bool_()) for name in _FLAGS]
    + [("groupings", pa.list_(pa.list_(pa.string())))]
)
_INDICES = """
    select
        index_id, index_key, indices.definition,
        coalesce(released.changes, released.restatement) is null as is_as_released
    from {int_indices_published} as indices
    left join {loaded_released_indices} as released using (index_id)
"""


def read_rules(build: Build) -> pa.Table:
    """One row per index."""
    rows = [row | _rules(json.loads(row["definition"])) for row in build.rows(_INDICES)]
    return pa.Table.from_pylist(rows, _SCHEMA)


def _rules(keys: dict[str, Any]) -> dict[str, Any]:
    method, aggregate = keys["method"], keys.get("aggregate")
    is_stock, widens = method == "stock_weighted", "widen" in keys["when_thin"]
    window = keys["window"] if method == "median" or is_stock else 1
    is_composite = bool(aggregate or keys.get("strata") or is_stock)
    has_no_numbers = method == "hedonic" and not keys["numeric"]
    has_no_terms = has_no_numbers and not (keys["categorical"] or keys.get("places"))
    is_mean = keys.get("statistic") == "mean" or has_no_terms
    public = keys | {"where": _known_conditions(keys["where"])}
    return {
        "definition": json.dumps(public, ensure_ascii=False, separators=(",", ":")),
        "method": method,
        "groupings": keys["by"] + ([[json.dumps(keys["local"])]] if keys.get("local") else []),
        "months": MONTHS[keys["frequency"]],
        "window_periods": window,
        "min_observations": keys["min_observations"],
        "is_panel": method == "panel",
        # Its value is the mean of a period's prices, so segments subtract as totals do.
        "is_mean": is_mean and not is_composite,
        # A revision, times the count, gives a late deal's price with no model of its quality.
        "follows_each_price": is_mean or has_no_numbers or is_stock or method == "spar",
        # It combines strata or cells that each have a value of their own.
        "is_composite": is_composite,
        "is_aggregated": bool(aggregate),
        "pools_cells": is_stock and (window > 1 or widens),
        "has_weights_from_prices": bool(
            aggregate and (aggregate["weights"] == "value" or aggregate["price_update"])
        ),
    }


def _known_conditions(where: dict[str, Any]) -> dict[str, Any]:
    return {
        column: {"in": words}
        for column, known in _KNOWN_WORDS.items()
        if (words := [word for word in where.get(column, {}).get("in", []) if word in known])
    }
