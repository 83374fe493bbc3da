"""The data behind the charts, in a compact form that `static/charts.js` unpacks."""

import math
from collections.abc import Iterable
from typing import Any

from property_indices.report import formats, wording
from property_indices.report.details import Details
from property_indices.report.indices import Index

_FIGURES = ("index_value", "ci_low", "ci_high", "index_value_sa", "index_value_real")
_MARKS = ("status", "is_provisional", "note", "quality")
_FORMULAS = ("laspeyres", "paasche", "fisher")


def chart_data(index: Index, details: Details, is_synthetic: bool) -> dict[str, Any]:
    """Each column starts at its series' `first` period. `state` points into `states`."""
    places = {period: place for place, period in enumerate(index.periods)}
    states: dict[tuple[Any, ...], int] = {}
    benchmarks: dict[str, dict[str, dict[str, float]]] = {}
    for row in details.benchmarks:
        named = benchmarks.setdefault(row["segment"], {})
        named.setdefault(row["name"], {})[row["period"]] = row["value"]
    is_adjusted = index.definition["seasonal_adjustment"]
    packed = []
    for series in index.listed:
        columns = series.columns
        periods = columns["period"]
        marks = zip(*(columns[name] for name in _MARKS), strict=True)
        packed.append(
            {
                "label": series.label,
                "base": formats.period(series.about["base_period"] or ""),
                "first": places[periods[0]] if periods else 0,
                "observations": columns["observations"],
                "state": [states.setdefault(mark, len(states)) for mark in marks],
                **{name: _steps(columns[name]) for name in _FIGURES},
                "seasonal_note": series.seasonal_note if is_adjusted else None,
                # These start at the index's first period.
                "benchmarks": [
                    {"name": name, "values": _steps(map(values.get, index.periods))}
                    for name, values in benchmarks.get(series.about["segment"], {}).items()
                ],
            }
        )
    by_period = {row["period"]: row for row in details.regressions}
    fits = [by_period.get(period, {}) for period in index.periods]
    return {
        "id": index.id,
        "caveat": " (synthetic data)" if is_synthetic else "",
        "periods": index.periods,
        "names": list(map(formats.period, index.periods)),
        "counted": index.counted,
        "series": packed,
        "states": [
            (status, wording.STATUSES[status], is_provisional, index.in_words(note), quality)
            for status, is_provisional, note, quality in states
        ],
        "formulas": {name: _steps(fit.get(name) for fit in fits) for name in _FORMULAS},
        "r_squared": _steps((fit.get("r_squared") for fit in fits), places=2),
    }


def _steps(values: Iterable[float | None], places: int = 1) -> list[int | None]:
    """Each figure less the one before, in units of its last decimal. Empty if all are missing."""
    steps: list[int | None] = []
    last = 0
    for value in values:
        if value is None or not math.isfinite(value):
            steps.append(None)
        else:
            # Rounding to decimals first gives the digits that the tables print.
            whole = round(round(value, places) * 10**places)
            steps.append(whole - last)
            last = whole
    return steps if any(step is not None for step in steps) else []
