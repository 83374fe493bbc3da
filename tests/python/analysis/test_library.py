import numpy as np
import pytest

from property_indices.definitions.catalogue import parse_definition
from property_indices.engine import trend
from property_indices.engine.seasons import has_enough, seasonal_factors
from property_indices.engine.series import Estimate, Plan
from property_indices.engine.thin import Run, Segment, model_index


def test_the_trend_is_the_gaussian_conditional_mean_given_the_shared_base_error(monkeypatch):
    level, slope, size, base = 0.04, 0.06, 12, 3
    monkeypatch.setattr(trend, "_SPEEDS", ((level, slope),))
    rng = np.random.default_rng(0)
    values, variances = rng.normal(0.3, 0.1, size), rng.uniform(0.001, 0.02, size)
    values[[0, 6]] = np.nan
    # The covariance of the quarterly steps, then of their sums from the base.
    time = np.arange(size - 1)
    steps = level**2 / 4 * np.eye(size - 1) + slope**2 * (9 + np.minimum.outer(time, time) / 4) / 16
    sums = np.tri(size, size - 1, -1) - np.tri(size, size - 1, -1)[base]
    prior, seen = sums @ steps @ sums.T, ~np.isnan(values)
    gain = prior[:, seen] @ np.linalg.inv((prior + np.diag(variances) + 100)[np.ix_(seen, seen)])

    found = trend.fit_trend(trend.Noisy(values, variances, base), 4)

    assert found.values == pytest.approx(gain @ values[seen], abs=1e-4)
    assert found.variances == pytest.approx(np.diag(prior - gain @ prior[seen]), abs=1e-6)


def modelled(values, *, standard_error):
    definition = parse_definition({"id": "a", "method": "spar", "when_thin": "model"}, "")
    thin = {
        no: Estimate(no, 8, status="suppressed", is_thin=True) for no in range(1, len(values) + 1)
    }
    signal = Run(1, {no: Estimate(no, 8, values[no - 1], None, standard_error) for no in thin})
    return model_index(Plan(1, definition), {"all": Segment(Run(None, thin), signal, signal)})


@pytest.mark.parametrize("standard_error", [0.1, None])
def test_an_unlucky_base_does_not_lift_the_whole_series(standard_error):
    values = [100, *(125 * np.exp(np.random.default_rng(1).normal(0, 0.07, 29)))]

    series = modelled(values, standard_error=standard_error)["all"]

    assert series.value(1) == 100
    assert np.mean([series.value(period) for period in range(2, 31)]) < 112


def test_two_estimates_make_no_trend():
    assert modelled([100, 110], standard_error=0.1) == {}


@pytest.mark.parametrize("per_year", [2, 4, 12])
def test_a_pattern_on_a_straight_trend_is_found_exactly_through_gaps(per_year):
    time = np.arange(4 * per_year + 1)
    pattern = 0.04 * np.cos(2 * np.pi * time / per_year)
    values = 100 * np.exp(0.02 * time + pattern)
    values[3] = np.nan

    assert seasonal_factors(values, per_year) == pytest.approx(np.exp(pattern))


@pytest.mark.parametrize(("per_year", "years", "width"), [(12, 3, 5), (12, 6, 3), (4, 10, 1)])
def test_moving_averages_are_adjusted_only_if_they_have_a_season(per_year, years, width):
    rng, size = np.random.default_rng(2), per_year * years + width - 1
    walks = rng.normal(0.003, 0.01, (100, size)).cumsum(axis=1) + rng.normal(0, 0.02, (100, size))
    wave = 0.08 * np.sin(2 * np.pi * np.arange(size) / per_year)

    def found(paths):
        averages = (np.convolve(path, np.ones(width) / width, "valid") for path in paths)
        return sum((seasonal_factors(np.exp(logs), per_year) != 1).any() for logs in averages)

    assert found(walks) <= 3
    assert found(walks[:10] + wave) == 10


def test_three_years_of_values_are_needed_and_every_season():
    no_winters = np.tile([np.nan, 1, 1, 1], 10)

    assert has_enough(np.ones(12), 4)
    assert not has_enough(np.r_[np.nan, np.ones(11)], 4)
    assert not has_enough(no_winters, 4)
