"""The errors of a hedonic series: each period's against the base, and their covariance."""

from collections import defaultdict
from math import sqrt

import numpy as np

from property_indices.engine.arrays import Floats
from property_indices.engine.covariance import to_levels, welch
from property_indices.methods.hedonic.design import Linear
from property_indices.methods.hedonic.formulas import Change, Formula
from property_indices.methods.hedonic.scatter import Scatter


class Errors:
    """Hears each period's change from the base, in the order in which they are chained."""

    def __init__(self, formula: Formula, base: int, scatter: Scatter) -> None:
        self._formula, self._scatter = formula, scatter
        self._design = design = formula.design
        self._freedoms = formula.degrees_of_freedom(base)
        self._base, self._last = base, Linear.zero(design)
        self._periods: list[int] = []
        self._contrasts: dict[int, Floats] = {}
        # For each period of records: the steps that give its rows a weight, with those weights.
        self._steps: dict[int, list[tuple[int, Floats, Floats]]] = defaultdict(list)

    def add(self, period: int, change: Change) -> tuple[float, float | None]:
        """The period's standard error, and its degrees of freedom."""
        self._periods.append(period)
        pool = self._formula.fits[period]
        if change.contrast is not None:
            self._contrasts[period] = change.contrast
            variance = float(change.contrast @ pool.inverse @ change.contrast) * pool.noise
            return sqrt(max(variance, 0)), pool.degrees_of_freedom
        self._keep_step(change.estimate)
        parts = self._scatter.variances(self._design, change.estimate)
        freedom = welch(zip(parts.tolist(), self._freedoms.tolist(), strict=True))
        if pool.period_dummies is not None and self._scatter.by_number is None:
            # All the periods of a pool share one estimate of the noise.
            freedom = min(
                pool.degrees_of_freedom, self._formula.fits[self._base].degrees_of_freedom
            )
        return sqrt(max(float(parts.sum()), 0)), freedom

    def _keep_step(self, estimate: Linear) -> None:
        """A step weighs few periods' rows, so it takes far less room than an estimate."""
        step, self._last = estimate - self._last, estimate
        is_weighed = np.logical_or.reduceat(step.offsets != 0, self._design.period_starts)
        for place in np.flatnonzero(is_weighed | step.slopes.any(axis=1)).tolist():
            offsets, slopes = step.offsets[self._cells(place)].copy(), step.slopes[place].copy()
            self._steps[place].append((len(self._periods) - 1, offsets, slopes))

    def _cells(self, place: int) -> slice:
        period = int(self._design.distinct_periods[place])
        return self._design.cells_between(period, period)

    def covariance(self) -> Floats:
        if self._contrasts:
            pool = self._formula.fits[self._base]
            zero = np.zeros(pool.width)
            rows = np.array([self._contrasts.get(one, zero) for one in sorted(self._periods)])
            pooled: Floats = rows @ pool.inverse @ rows.T * pool.noise
            return pooled
        steps = np.zeros((len(self._periods), len(self._periods)))
        for place, weighed in self._steps.items():
            numbers, offsets, slopes = map(np.array, zip(*weighed, strict=True))
            shared = self._scatter.covariance(place, self._cells(place), offsets, slopes)
            steps[np.ix_(numbers, numbers)] += shared
        order = np.argsort(self._periods)
        return to_levels(steps)[np.ix_(order, order)]
