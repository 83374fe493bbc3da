"""Seasonal factors: a fixed pattern and a smooth trend, fitted together to ln(index)."""

from math import cos, pi

import numpy as np

from property_indices.engine.arrays import Floats

YEARS_NEEDED = 3
# A pattern that noise would give more often than this is left in the series.
_SIGNIFICANCE = 0.01
# The trend follows half of a cycle of this many years, so it leaves a yearly one to the pattern.
_TREND_CYCLE_YEARS = 2


def has_enough(values: Floats, per_year: int) -> bool:
    """Three years of values, with every season in them twice. NaN is a gap."""
    seasons = np.flatnonzero(~np.isnan(values)) % per_year
    is_seen_twice = np.bincount(seasons, minlength=per_year).min() >= 2
    return len(seasons) >= YEARS_NEEDED * per_year and bool(is_seen_twice)


def seasonal_factors(values: Floats, per_year: int) -> Floats:
    """The factor of each of some consecutive periods. A year's factors multiply to 1."""
    from scipy.special import fdtrc

    size, known = len(values), np.flatnonzero(~np.isnan(values))
    if per_year == 1:
        return np.ones(size)
    # The residuals from a Hodrick-Prescott trend, which runs on through gaps, are `whiten @ y`.
    bends = np.diff(np.eye(size), 2, axis=0)
    stiffness = 1 / (2 - 2 * cos(2 * pi / (_TREND_CYCLE_YEARS * per_year))) ** 2
    picks = np.eye(size)[known]
    system = picks.T @ picks + stiffness * bends.T @ bends
    whiten = np.eye(len(known)) - picks @ np.linalg.solve(system, picks.T)

    seasons = np.vstack([np.eye(per_year - 1), -np.ones(per_year - 1)])[np.arange(size) % per_year]
    logs, terms = np.log(values[known] / values[known[0]]), seasons[known]
    effects = np.linalg.solve(terms.T @ whiten @ terms, terms.T @ whiten @ logs)
    explained = max(effects @ terms.T @ whiten @ logs, 0)
    residual = max(logs @ whiten @ logs - explained, np.finfo(float).eps)
    freedom = len(known) - 2 - (per_year - 1)
    chance = fdtrc(per_year - 1, freedom, explained / (per_year - 1) / (residual / freedom))
    return np.exp(seasons @ effects) if chance < _SIGNIFICANCE else np.ones(size)
