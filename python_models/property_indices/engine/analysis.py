"""What the analysis Python models return."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import fields, replace
from itertools import groupby
from typing import Any

import numpy as np
import pyarrow as pa
from threadpoolctl import threadpool_limits

from property_indices.common.periods import MONTHS
from property_indices.definitions.common import Definition
from property_indices.engine.seasons import YEARS_NEEDED, has_enough, seasonal_factors
from property_indices.engine.series import Estimate, Plan, Series, estimates_table
from property_indices.engine.tables import ByIndex, tuples
from property_indices.engine.thin import Run, Segment, model_index

_ESTIMATE = [field.name for field in fields(Estimate) if field.name != "extras"]
_ORDER = ("segment", "period_no")
_NO_RUN = Run(None, {})
_SEASONAL_SCHEMA = pa.schema(
    [
        ("index_key", pa.int32()),
        ("segment", pa.string()),
        ("period_no", pa.int32()),
        ("index_value_sa", pa.float64()),
        ("note", pa.string()),
    ]
)


def model_thin_periods(
    plans: list[Plan[Definition]], computed: pa.Table, periods: ByIndex, estimates: ByIndex
) -> pa.Table:
    """The periods of each series that the model changes. `periods` has none that is suspended."""
    listed = tuples(computed, "main_key", "role", "index_key")
    variants = {(main, role): key for main, role, key in listed}
    series = []
    for plan in plans:
        if (signal_key := variants.get((plan.index_key, "signal"))) is None:
            continue
        signals = _runs(estimates(signal_key))
        directs = _runs(estimates(variants.get((plan.index_key, "direct"), signal_key)))
        segments = {
            name: Segment(
                run,
                _unsuspended(signals.get(name, _NO_RUN), plan, name),
                _unsuspended(directs.get(name, _NO_RUN), plan, name),
            )
            for name, run in _runs(periods(plan.index_key)).items()
        }
        with threadpool_limits(1):
            series += [
                Series(plan.index_key, name, run.base_period_no, list(run.estimates.values()))
                for name, run in model_index(plan, segments).items()
            ]
    return estimates_table(series, [("direct_value", pa.float64())])


def _runs(rows: pa.Table) -> dict[str, Run]:
    own = tuples(rows, "segment", "base_period_no", *_ESTIMATE, order=_ORDER)
    estimates: dict[str, dict[int, Estimate]] = defaultdict(dict)
    bases = {}
    for segment, base, *values in own:
        bases[segment] = base
        estimates[segment][values[0]] = Estimate(*values)
    return {segment: Run(base, estimates[segment]) for segment, base in bases.items()}


def _unsuspended(run: Run, plan: Plan[Definition], segment: str) -> Run:
    """A suspended period's records are not to be trusted, so they don't move its neighbours."""
    if not plan.suspensions:
        return run
    kept = {no: one for no, one in run.estimates.items() if not plan.is_suspended(segment, no)}
    return replace(run, estimates=kept)


def adjust_for_seasons(plans: list[Plan[Definition]], periods: ByIndex) -> pa.Table:
    """One row per period with a value, of each series whose index asks for it."""
    rows: list[dict[str, Any]] = []
    for plan in plans:
        if plan.definition.seasonal_adjustment:
            found = tuples(periods(plan.index_key), *_ORDER, "index_value", "status", order=_ORDER)
            per_year = 12 // MONTHS[plan.definition.frequency]
            with threadpool_limits(1):
                for segment, series in groupby(found, key=lambda row: row[0]):
                    keys = {"index_key": plan.index_key, "segment": segment}
                    rows += [keys | row for row in _adjusted(list(series), per_year)]
    return pa.Table.from_pylist(rows, _SEASONAL_SCHEMA)


def _adjusted(series: list[tuple[Any, ...]], per_year: int) -> Iterator[dict[str, Any]]:
    # A carried value belongs to an earlier season: it stays out of the fit, and is carried again.
    values = np.array([None if row[3] == "carried" else row[2] for row in series], np.float64)
    factors = seasonal_factors(values, per_year) if has_enough(values, per_year) else None
    adjusted = None
    for position, (_, period, value, status) in enumerate(series):
        if value is None:
            continue
        if factors is None:
            note = f"Not seasonally adjusted: that needs {YEARS_NEEDED} years of values."
            yield {"period_no": period, "note": note}
            continue
        adjusted = adjusted if status == "carried" else value / factors[position]
        yield {"period_no": period, "index_value_sa": adjusted}
