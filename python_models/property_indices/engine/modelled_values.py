"""Between the estimates of an index's variants, and `engine.thin` and `engine.local`."""

from collections import defaultdict
from dataclasses import fields, replace

import numpy as np
import pyarrow as pa
from threadpoolctl import threadpool_limits

from property_indices.definitions.common import Definition
from property_indices.engine.local.series import Zones
from property_indices.engine.series import Estimate, Plan, Series, estimates_table
from property_indices.engine.tables import ByIndex, tuples
from property_indices.engine.thin import HEADLINE, Run, Segment, model_index

_ESTIMATE = [field.name for field in fields(Estimate) if field.name != "extras"]
_ORDER = ("segment", "period_no")
_NO_RUN = Run(None, {})


def model_values(
    plans: list[Plan[Definition]], computed: pa.Table, estimates: ByIndex, zones: ByIndex
) -> pa.Table:
    """The periods of each zone, and of each series that `when_thin: model` changes."""
    listed = tuples(computed, "main_key", "role", "index_key")
    variants = {(main, role): key for main, role, key in listed}
    series, zoned = [], []
    for plan in plans:
        key, signal_key = plan.index_key, variants.get((plan.index_key, "signal"))
        if not (signal_key or plan.definition.zones):
            continue
        runs, modelled = _runs(estimates(key)), {}
        with threadpool_limits(1):
            if signal_key:
                direct_key = variants.get((key, "direct"), signal_key)
                modelled = _thin(plan, runs, *map(_runs, map(estimates, (signal_key, direct_key))))
            if plan.definition.zones:
                own = runs.get(HEADLINE, _NO_RUN)
                new = modelled.get(HEADLINE, own)
                headline = replace(new, estimates={**own.estimates, **new.estimates})
                zoned += _zoned(plan, headline, zones(key))
        series += [
            Series(key, name, run.base_period_no, list(run.estimates.values()))
            for name, run in modelled.items()
        ]
    thin = estimates_table(series, [("direct_value", pa.float64())])
    thin = thin.append_column("is_zone", pa.repeat(False, thin.num_rows))
    return pa.concat_tables([thin, *zoned], promote_options="default")


def _thin(plan: Plan[Definition], *variants: dict[str, Run]) -> dict[str, Run]:
    runs, signals, directs = variants
    last = max((max(run.estimates) for run in runs.values()), default=0)
    segments = {
        name: Segment(
            every,
            _unsuspended(signals.get(name, _NO_RUN), plan, name),
            _unsuspended(directs.get(name, _NO_RUN), plan, name),
        )
        for name, run in runs.items()
        if (every := _unsuspended(_every_period(run, plan, last), plan, name)).estimates
    }
    return model_index(plan, segments)


def _zoned(plan: Plan[Definition], headline: Run, rows: pa.Table) -> list[pa.Table]:
    valued = np.array(sorted(filter(headline.value, headline.estimates)))
    return [zones.estimates(headline)] if (zones := Zones.of(plan, rows, valued)) else []


def _runs(rows: pa.Table) -> dict[str, Run]:
    own = tuples(rows, "segment", "base_period_no", *_ESTIMATE, order=_ORDER)
    estimates: dict[str, dict[int, Estimate]] = defaultdict(dict)
    bases = {}
    for segment, base, *values in own:
        bases[segment] = base
        estimates[segment][values[0]] = Estimate(*values)
    return {segment: Run(base, estimates[segment]) for segment, base in bases.items()}


def _every_period(run: Run, plan: Plan[Definition], last: int) -> Run:
    first = max(min(run.estimates), plan.definition.start_period or 0)
    empty = Estimate(0, 0, status="suppressed", is_thin=True, note="Thin: no observations.")
    periods = range(first, last + 1)
    every = {no: run.estimates.get(no) or replace(empty, period_no=no) for no in periods}
    return replace(run, estimates=every)


def _unsuspended(run: Run, plan: Plan[Definition], segment: str) -> Run:
    """A suspended period's records are not to be trusted, so they don't move its neighbours."""
    # Strata come before suspensions, which apply to the aggregates.
    if not plan.suspensions or plan.definition.strata_columns:
        return run
    kept = {no: one for no, one in run.estimates.items() if not plan.is_suspended(segment, no)}
    return replace(run, estimates=kept)
