"""The movers of one period, each with the headline's value without it."""

from dataclasses import dataclass
from functools import cache
from math import exp, isfinite, log, nan
from typing import Any

import numpy as np

from property_indices.engine.arrays import Flags, Floats, Integers, combined
from property_indices.engine.review.groups import Grouping
from property_indices.engine.review.groupwise import medians, quantiles, shares, totals
from property_indices.engine.review.headline import Headline
from property_indices.engine.review.records import subset, used_of
from property_indices.engine.review.refit import Estimate, Logs, Method
from property_indices.engine.review.suspects import Pulls, score, suspects

# A group with less weight in its series, and less effect on ln(index), is not refitted.
_SLIGHT_WEIGHT, _SLIGHT_EFFECT = 0.005, 0.0005


@dataclass(frozen=True)
class Value:
    """A published value of the headline."""

    period_no: int
    index_value: float
    # The periods whose mean stays as it is: the base's, or the last that is frozen.
    anchors: list[int]


def residuals_of(method: Method[Any], period: int, rows: Integers) -> tuple[Floats, Floats]:
    """Less their period's median, and their unit's in other periods. With their weights."""
    records = subset(method.records, rows)
    residuals, weights = method.residuals(period, records)
    periods, units = combined(records["period_no"]), combined(method.units(records))
    residuals = np.where(records["is_used"], residuals, nan)
    residuals -= medians(residuals, periods)
    usual = medians(np.where(records["period_no"] == period, nan, residuals), units)
    residuals -= np.where(np.isnan(usual), medians(residuals, units), usual)
    residuals -= medians(residuals, periods)
    return residuals, np.where(np.isnan(residuals), 0, weights)


class Movers:
    """`rows` are the records of the period and of those that it is compared with."""

    def __init__(
        self, method: Method[Any], headline: Headline, value: Value, rows: Integers
    ) -> None:
        self._method, self._headline, self._value, self._rows = method, headline, value, rows
        period, periods = value.period_no, headline.grid.periods
        self._now = rows[method.records["period_no"][rows] == period]
        self._records = subset(method.records, self._now)
        self._used = used_of(self._records, method.definition, np.ones(len(self._now), bool))
        valued = [no for no, one in zip(periods, headline.values, strict=True) if one > 0]
        others = sorted(valued, key=lambda no: (no == period, no > period, abs(no - period)))
        self._neighbour = others[0]
        self._anchors = [no for no in value.anchors if no in valued] or others[:1]
        self._estimate = cache(self._estimate_of)

    def ranked(
        self, groupings: list[Grouping], residuals: Floats, weights: Floats
    ) -> list[dict[str, Any]]:
        period, every = self._value.period_no, self._method.records
        periods, series = every["period_no"][self._rows], every["series"][self._rows]
        within = shares(weights, combined(periods, series))
        pulls, is_now = self._pulls(residuals, within), periods == period
        change = self._against(self._headline.values, [self._neighbour])
        found = []
        for one in suspects(groupings, pulls, period, change * (self._neighbour < period)):
            moved = effect = float(pulls.effects[is_now][one.is_member].sum())
            weight = np.bincount(series[is_now], within[is_now] * one.is_member).max()
            is_slight = weight < _SLIGHT_WEIGHT and abs(effect) < _SLIGHT_EFFECT
            if not (is_slight and self._method.is_linear and period > max(self._anchors)):
                without = self._without(one.is_member) / self._headline.values
                effect = -self._against(without, [self._neighbour])
                moved = -self._against(without, self._anchors)
            first = int(self._now[one.is_member][0])
            counted = self._records["weight"] * self._records["is_used"] * one.is_member
            # Its pull may be one that the method itself takes out, as a dummy does.
            size = min(abs(one.surprise), abs(effect)) if isfinite(effect) else abs(one.surprise)
            mover = {
                "kind": one.grouping.kind,
                "label": one.grouping.label(first),
                "records": round(counted.sum()),
                "value_without": self._value.index_value * exp(-moved) if isfinite(moved) else None,
                "effect_pct": 100 * (exp(effect) - 1) if isfinite(effect) else None,
                "is_beyond_chance": bool(size > one.chance),
                "record_key": int(every["record_key"][first]),
            }
            found.append((float(score(size, one.chance)), mover))
        return [mover for _, mover in sorted(found, key=lambda one: -round(one[0], 12))]

    def _pulls(self, residuals: Floats, within: Floats) -> Pulls:
        records, grid = subset(self._method.records, self._rows), self._headline.grid
        periods, times = combined(records["period_no"]), records["period_no"] - grid.periods.start
        of_series = self._headline.shares[times.clip(0), records["series"]] * (times >= 0)
        weights = shares(within * of_series, periods)
        values = self._method.pulls(residuals, combined(periods, self._method.units(records)))
        values = np.where(weights > 0, values, nan)
        values -= totals(weights * np.nan_to_num(values), periods)
        tamed = np.clip(values, *quantiles(values, 0 * periods, [0.005, 0.995]))[weights > 0]
        scatter = float(tamed.std()) if len(tamed) else 0.0
        is_now = records["period_no"] == self._value.period_no
        values[is_now] += self._wild_changes(np.nan_to_num(within * values)[is_now])
        values -= totals(weights * np.nan_to_num(values), periods)
        effects = weights * np.nan_to_num(values)
        return Pulls(self._rows, records["period_no"], weights, effects, scatter)

    def _wild_changes(self, parts: Floats) -> Floats:
        """For each record, a change of its stratum that its residuals' `parts` don't account for.

        The regression of a small stratum can go wild on ordinary prices.
        """
        own, start = self._headline.own, self._headline.grid.periods.start
        series, time = self._records["series"], self._value.period_no - start
        earlier = np.vstack([own[time], own[:time]])
        last = (np.arange(time + 1)[:, None] * ~np.isnan(earlier)).max(axis=0)
        changes = np.log(own[time] / earlier[last, np.arange(len(last))])[series]
        gaps = changes - medians(changes, 0 * series) - totals(parts, series)
        return np.where(np.abs(gaps) > log(2), gaps, 0)

    def _against(self, values: Floats, others: list[int]) -> float:
        """ln of the period's value over the mean of some others'."""
        start = self._headline.grid.periods.start
        times = np.array(others) - start
        mean = np.average(values[times], weights=self._headline.values[times])
        ratio = values[self._value.period_no - start] / mean
        return log(ratio) if ratio > 0 else nan

    def _estimate_of(self, series: int) -> tuple[Estimate, Logs]:
        base = self._headline.bases[self._headline.names[series]]
        others = [self._neighbour, *self._anchors]
        estimate = self._method.estimate(series, self._value.period_no, base, others)
        own = subset(self._records, self._used & (self._records["series"] == series))
        return estimate, estimate(own)

    def _without(self, is_member: Flags) -> Floats:
        """The headline's values."""
        headline, records, period = self._headline, self._records, self._value.period_no
        is_used = used_of(records, self._method.definition, ~is_member)
        own, periods = headline.own.copy(), headline.grid.periods
        for series in np.unique(records["series"][is_used != self._used]).tolist():
            if headline.names[series] not in headline.bases:
                continue
            estimate, before = self._estimate(series)
            after = estimate(subset(records, is_used & (records["series"] == series)))
            # Where a series loses its base, its other values keep their ratios.
            for no in before.keys() & periods if after else before.keys() & {period}:
                own[no - periods.start, series] *= exp(after.get(no, nan) - before[no])
        lost = records["price"] * records["weight"] * (self._used * 1.0 - is_used)
        lost = np.bincount(records["series"], lost, own.shape[1]).astype(np.float64)
        return headline.chain(own, period, lost)[0]
