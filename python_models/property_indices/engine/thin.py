"""`when_thin: model`: give the thin periods of an index's series a value from a trend.

The headline gets a trend of its own. Each other segment is the headline plus a deviation, as a
zone of `local` is, though with no neighbours. Only the thin periods take the result.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import exp, log, sqrt

import numpy as np

from property_indices.common.periods import MONTHS
from property_indices.definitions.common import Definition
from property_indices.engine.arrays import Floats
from property_indices.engine.local.nearness import Nearness
from property_indices.engine.local.readings import Readings
from property_indices.engine.series import Estimate, Plan
from property_indices.engine.trend import Noisy, Trend, fit_trend

HEADLINE = "all"
# The fewest estimates from which the headline gets a trend.
_FEWEST_ESTIMATES = 3
# A segment's variance per record leans on the headline's as on this many records of its own.
_BORROWED_RECORDS = 10
_LEAST_VARIANCE = 1e-8
_REMEDY_OF_STATUS = {"widened": "widen", "combined": "combine", "carried": "carry"}


@dataclass(frozen=True)
class Run:
    """One series as a method estimated it: by the definition, or by one of its variants."""

    base_period_no: int | None
    estimates: Mapping[int, Estimate]

    def value(self, period: int) -> float | None:
        estimate = self.estimates.get(period)
        return estimate.index_value if estimate else None

    def record_variance(self) -> tuple[float, float]:
        """The variance per record that the standard errors imply, and the records behind it."""
        pairs = [
            (one.standard_error**2 / (1 / one.observations + self._base_share), one.observations)
            for one in self.estimates.values()
            if one.standard_error is not None and one.period_no != self.base_period_no
            if one.observations
        ]
        pairs = pairs or self._changes()
        count = sum(count for _, count in pairs)
        return (sum(value * count for value, count in pairs) / count, count) if count else (0, 0)

    def noisy(self, periods: range, base: int, per_record: float) -> Noisy:
        """Each estimate with its own variance: its standard error has the base's in it too."""
        values, variances = np.full((2, len(periods)), np.nan)
        for period, one in self.estimates.items():
            if one.index_value is not None and period in periods:
                own = (one.standard_error or 0) ** 2 - per_record * self._base_share
                values[period - periods.start] = log(one.index_value / 100)
                # A period of few records may look precise by chance.
                variances[period - periods.start] = max(own, per_record / max(one.observations, 1))
        return Noisy(values, variances, base - periods.start)

    def _changes(self) -> list[tuple[float, int]]:
        """A base of one record may leave no standard errors. Then every change counts as noise."""
        known = [
            (log(one.index_value), 1 / one.observations)
            for _, one in sorted(self.estimates.items())
            if one.index_value and one.observations
        ]
        return [((new[0] - old[0]) ** 2 / (new[1] + old[1]), 1) for old, new in pairwise(known)]

    @property
    def _base_share(self) -> float:
        base = self.estimates.get(self.base_period_no or -1)
        return 1 / base.observations if base and base.observations else 0


@dataclass(frozen=True)
class Segment:
    # Every period from the first to the last, but those that are suspended.
    published: Run
    signal: Run
    direct: Run

    @property
    def periods(self) -> range:
        return range(min(self.published.estimates), max(self.published.estimates) + 1)


@dataclass(frozen=True)
class _Task:
    segment: Segment
    thin: frozenset[int]
    base: int


def model_index(plan: Plan[Definition], segments: Mapping[str, Segment]) -> dict[str, Run]:
    """The series that the model changes. A modelled estimate has the extra `direct_value`."""
    tasks = {name: task for name in sorted(segments) if (task := _task(plan, name, segments[name]))}
    headline = segments.get(HEADLINE)
    if not tasks or headline is None:
        return {}
    per_year = 12 // MONTHS[plan.definition.frequency]
    trends = _trends(headline, tasks, per_year)
    links = _links({name: (tasks[name], trend) for name, trend in trends.items()}, per_year)
    return {name: _filled(tasks[name], trends[name], links.get(name), name) for name in trends}


def _task(plan: Plan[Definition], name: str, segment: Segment) -> _Task | None:
    """The periods that get to `model` in the list of remedies, and the base that they allow."""
    remedies = plan.definition.when_thin
    earlier = remedies[: remedies.index("model")]
    thin, valued = set[int](), set[int]()
    for period, one in sorted(segment.published.estimates.items()):
        is_settled = _REMEDY_OF_STATUS.get(one.status) in earlier or (
            one.index_value is None and "carry" in earlier and bool(valued)
        )
        if one.is_thin and not is_settled:
            thin.add(period)
        elif one.index_value is not None:
            valued.add(period)
    own = segment.published
    base = own.base_period_no
    # Where the counts decide, the method's choice stands: its formula may rest on that period.
    if base not in thin | valued or plan.wanted_base(name) is not None:
        base = plan.choose_base(name, {no: own.estimates[no].observations for no in thin | valued})
    return _Task(segment, frozenset(thin), base) if thin and base is not None else None


def _trends(headline: Segment, tasks: Mapping[str, _Task], per_year: int) -> dict[str, Trend]:
    shared, count = headline.signal.record_variance()
    values = [one for one in headline.signal.estimates.values() if one.index_value is not None]
    if not count or len(values) < _FEWEST_ESTIMATES:
        return {}
    spans = [headline.periods, *(task.segment.periods for task in tasks.values())]
    periods = range(min(span.start for span in spans), max(span.stop for span in spans))
    bases = sorted({task.base for task in tasks.values()})
    from_base = {
        base: fit_trend(headline.signal.noisy(periods, base, shared), per_year) for base in bases
    }
    trends, distances = {}, {}
    for name, task in tasks.items():
        own, whole = task.segment.periods, from_base[task.base]
        span = slice(own.start - periods.start, own.stop - periods.start)
        trends[name] = Trend(whole.values[span], whole.variances[span], 0)
        if name != HEADLINE:
            variance, count = task.segment.signal.record_variance()
            variance += (shared - variance) * _BORROWED_RECORDS / (count + _BORROWED_RECORDS)
            noisy = task.segment.signal.noisy(own, task.base, variance)
            distances[name] = replace(noisy, values=noisy.values - trends[name].values)
    for name, found in _deviations(distances, tasks, per_year):
        whole = trends[name]
        trends[name] = Trend(whole.values + found.values, whole.variances + found.variances, 0)
    return trends


def _links(fitted: Mapping[str, tuple[_Task, Trend]], per_year: int) -> dict[str, Trend]:
    """How the values that stand differ from the trend, which came from another formula.

    Without it, a thin period between thick ones would jump by the gap between the two formulas.
    The variances are those of the values that stand.
    """
    gaps = {}
    for name, (task, trend) in fitted.items():
        published = task.segment.published
        noisy = published.noisy(task.segment.periods, task.base, published.record_variance()[0])
        noisy.values[_positions(task, sorted(task.thin))] = np.nan
        if not np.isnan(noisy.values).all():
            gaps[name] = replace(noisy, values=noisy.values - trend.values)
    found = _deviations(gaps, {name: task for name, (task, _) in fitted.items()}, per_year)
    return {name: replace(link, variances=gaps[name].variances) for name, link in found}


def _deviations(
    series: Mapping[str, Noisy], tasks: Mapping[str, _Task], per_year: int
) -> Iterator[tuple[str, Trend]]:
    """Each series is a zone, and one group of readings."""
    if not series:
        return
    from property_indices.engine.local.deviations import Deviations

    spans = [tasks[name].segment.periods for name in series]
    first, stop = min(span.start for span in spans), max(span.stop for span in spans)
    values, variances = np.full((2, len(series), max(stop - first, 2)), np.nan)
    for zone, (one, span) in enumerate(zip(series.values(), spans, strict=True)):
        own = zone, slice(span.start - first, span.stop - first)
        values[own], variances[own] = one.values, np.maximum(one.variances, _LEAST_VARIANCE)
    zones, periods = known = np.nonzero(~np.isnan(values))
    readings = Readings(zones, zones, periods, 1 / variances[known], values[known])
    alone = Nearness.in_groups(np.zeros((len(series), 0), np.int64))
    found = Deviations(readings, alone, values.shape[1], per_year)
    fits = zip(series, spans, found.paths(), found.covariances(), values, variances, strict=True)
    for name, span, path, matrix, seen, noise in fits:
        base, own_span = tasks[name].base - first, slice(span.start - first, span.stop - first)
        path = path - path[base]
        spreads = np.maximum(matrix.diagonal() - 2 * matrix[base] + matrix[base, base], 0)
        shift = np.nansum((seen - path) / noise) / (np.nansum(1 / noise) or 1)
        yield name, Trend(path[own_span], spreads[own_span], shift)


def _positions(task: _Task, periods: Sequence[int]) -> list[int]:
    return [period - task.segment.periods.start for period in periods]


def _filled(task: _Task, trend: Trend, link: Trend | None, name: str) -> Run:
    published, first = task.segment.published, task.segment.periods.start
    values: Floats = trend.values + link.values if link else trend.values
    sources = "its neighbours" if name == HEADLINE else "its neighbours and the headline"
    estimates = dict(published.estimates)
    for period, one in published.estimates.items():
        variance = trend.variances[period - first]
        if period in task.thin:
            reason = one.note if one.index_value is None else "Thin."
            estimates[period] = replace(
                one,
                index_value=100 * exp(values[period - first]),
                level=None,
                standard_error=sqrt(variance),
                status="modelled",
                note=f"{reason or 'Thin.'} Modelled with {sources}.",
            )
        elif link and one.index_value is not None and task.base != published.base_period_no:
            # The method had to take a later base. Its values are moved to the modelled one.
            estimates[period] = replace(
                one,
                index_value=one.index_value * exp(-link.shift),
                standard_error=sqrt(variance + link.variances[period - first]),
            )
    return Run(task.base, _with_direct_values(Run(task.base, estimates), task))


def _with_direct_values(run: Run, task: _Task) -> dict[int, Estimate]:
    """The direct estimates are scaled to meet the series in its base, or else in their own."""
    direct = task.segment.direct
    estimates = dict(run.estimates)
    for anchor in (task.base, direct.base_period_no or task.base, *sorted(direct.estimates)):
        if (wanted := run.value(anchor)) and (found := direct.value(anchor)):
            for period in task.thin:
                if value := direct.value(period):
                    extras = {"direct_value": value * (wanted / found)}
                    estimates[period] = replace(estimates[period], extras=extras)
            break
    return estimates
