"""GEKS and the splices, against their definitions on statsmodels' fits."""

import numpy as np
import pytest
import statsmodels.formula.api as smf

MODEL = "np.log(price) ~ np.log(area_sqm) + age + category"
WINDOW = 4
LAGS = {"movement": [1], "window": [3], "half": [2], "mean": [1, 2, 3]}


@pytest.fixture(scope="module")
def fits(markets):
    return [smf.ols(MODEL, own).fit() for _, own in markets["dirty"].groupby("t")]


def geks(fits):
    """For each period: its ln(index), as weights on each period's coefficients."""
    means, unit = np.array([fit.model.exog.mean(axis=0) for fit in fits]), np.eye(len(fits))
    return np.array(
        [
            np.mean(
                [np.outer(unit[t] - unit[s], means[t] + means[s]) / 2 for s in range(len(fits))], 0
            )
            for t in range(len(fits))
        ]
    )


def geks_logs(fits):
    return (geks(fits) * [fit.params for fit in fits]).sum(axis=(1, 2))


def splice(window_logs, lags):
    found = list(window_logs(0))
    for period in range(WINDOW, 8):
        new = window_logs(period - WINDOW + 1)
        found.append(np.mean([found[period - lag] + new[-1] - new[-1 - lag] for lag in lags]))
    return np.array(found)


def test_geks_has_its_values_and_errors(built, fits):
    weights = geks(fits) - geks(fits)[3]
    covariances = np.array([fit.cov_params() for fit in fits])
    series = built.series("geks")

    assert series.index_value.to_numpy() == pytest.approx(
        100 * np.exp(geks_logs(fits) - geks_logs(fits)[3]), abs=1e-6
    )
    assert series.standard_error.to_numpy() == pytest.approx(
        np.sqrt(np.einsum("tsi,sij,tsj->t", weights, covariances, weights)), abs=1e-8
    )


@pytest.mark.parametrize("name", LAGS)
def test_windows_are_spliced(built, markets, fits, name):
    sales = markets["dirty"]

    def dummies(first):
        fit = smf.ols(f"{MODEL} + C(t)", sales[sales.t.between(first, first + WINDOW - 1)]).fit()
        return [0, *fit.params.filter(like="C(t)")]

    by_dummies = splice(dummies, LAGS[name])
    by_geks = splice(lambda first: geks_logs(fits[first : first + WINDOW]), LAGS[name])

    for index_id, logs in (("dummy", by_dummies - by_dummies[5]), ("geks", by_geks - by_geks[0])):
        found = built.series(f"{index_id}_{name}").index_value.to_numpy()
        assert found == pytest.approx(100 * np.exp(logs), abs=1e-6), index_id


@pytest.mark.parametrize("index_id", ["geks_broken", "mean_broken"])
def test_a_period_that_compares_with_none_costs_only_itself(built, index_id):
    expected = np.where(np.arange(8) == 2, np.nan, 100 * np.exp(0.05 * np.arange(8)))

    assert built.series(index_id).index_value.to_numpy() == pytest.approx(expected, nan_ok=True)
