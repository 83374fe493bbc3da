"""A local linear trend through noisy log estimates, measured from a base period.

    estimate_t = trend_t + shift + noise_t,    trend_base = 0

`shift` is unknown. It takes up the base period's own error, which every estimate shares.

A short, noisy series says little about how fast its trend wanders, and an interval from the
likeliest speed alone is too narrow. So results are averaged over a grid of speeds, each weighted
by its posterior probability.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from property_indices.engine.arrays import Floats

# Standard deviations of a year's shock to the log level, and to the yearly rate of growth.
_SPEEDS = tuple(product((0.005, 0.01, 0.02, 0.04, 0.08, 0.16), (0.002, 0.006, 0.02, 0.06, 0.18)))
# The first rate of growth is as uncertain as this many years of shocks would leave it.
_YEARS_OF_SHOCKS = 9
# A variance that is as good as infinite for a logarithm, and one that is as good as none.
_VAGUE, _EXACT = 100.0, 1e-10
# Speeds less likely than this share of the likeliest aren't worth a pass of the smoother.
_NEGLIGIBLE = 0.01


@dataclass(frozen=True)
class Noisy:
    """Log estimates of consecutive periods, NaN where there is none."""

    values: Floats
    variances: Floats
    # The position of the period in which the trend is 0.
    base: int


@dataclass(frozen=True)
class Trend:
    values: Floats
    variances: Floats
    shift: float


def fit_trend(series: Noisy, periods_per_year: int) -> Trend:
    model = _Model(series, periods_per_year)
    fits = np.array([model.log_likelihood(speed) for speed in _SPEEDS])
    weights = np.exp(fits - fits.max())
    kept = np.flatnonzero(weights >= _NEGLIGIBLE * weights.max())
    shares = weights[kept] / weights[kept].sum()
    trends = [model.smooth(_SPEEDS[position]) for position in kept]
    values = shares @ np.array([trend.values for trend in trends])
    spreads = np.array([trend.variances + (trend.values - values) ** 2 for trend in trends])
    return Trend(values, shares @ spreads, float(shares @ [trend.shift for trend in trends]))


class _Model:
    """The states are the trend, its slope and the shift. A second, exact reading pins the base."""

    def __init__(self, series: Noisy, periods_per_year: int) -> None:
        from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

        self._base, self._years = series.base, 1 / periods_per_year
        size = len(series.values)
        readings = np.column_stack([series.values, np.full(size, np.nan)])
        readings[series.base, 1] = 0
        noise = np.zeros((2, 2, size))
        noise[0, 0] = np.maximum(np.nan_to_num(series.variances), _EXACT)
        self._smoother = KalmanSmoother(k_endog=2, k_states=3, k_posdef=2, filter_univariate=True)
        # The filter would take small, steady variances for converged ones.
        self._smoother.tolerance = 0
        self._smoother.bind(np.ascontiguousarray(readings))
        self._smoother["design"] = np.array([[1.0, 0, 1], [1, 0, 0]])
        self._smoother["obs_cov"] = noise
        self._smoother["transition"] = np.array([[1, self._years, 0], [0, 1, 0], [0, 0, 1]])
        self._smoother["selection"] = np.eye(3, 2)

    def _set(self, speed: tuple[float, float]) -> None:
        level, slope = speed
        self._smoother["state_cov"] = np.diag([level**2, slope**2]) * self._years
        start = np.diag([_VAGUE, _YEARS_OF_SHOCKS * slope**2, _VAGUE])
        self._smoother.initialize_known(np.zeros(3), start)

    def log_likelihood(self, speed: tuple[float, float]) -> float:
        self._set(speed)
        return float(self._smoother.loglike())

    def smooth(self, speed: tuple[float, float]) -> Trend:
        self._set(speed)
        found = self._smoother.smooth()
        values = found.smoothed_state[0].copy()
        variances = np.maximum(found.smoothed_state_cov[0, 0], 0)
        values[self._base] = variances[self._base] = 0
        return Trend(values, variances, float(found.smoothed_state[2, -1]))
