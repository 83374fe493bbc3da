import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

BASE, LAST = "2020-Q1", "2021-Q1"


def regressors(homes):
    dummies = pd.get_dummies(homes[["community", "view"]], drop_first=True, dtype=float)
    return dummies.assign(constant=1.0, size=np.log(homes.area_sqm), age=homes.age)


def by_period(homes, response, covariance):
    """Each period's regression, and its mean regressors."""
    x, groups = regressors(homes), homes.groupby("period").groups
    fits = [sm.OLS(response[at], x.loc[at]).fit(cov_type=covariance) for at in groups.values()]
    return fits, [x.loc[at].mean() for at in groups.values()]


def variance(fit, point):
    return point @ fit.cov_params() @ point


@pytest.mark.parametrize(("name", "share"), [("laspeyres", 0), ("fisher", 0.5), ("paasche", 1)])
def test_robust_errors_of_imputation_are_hc2(built, market, name, share):
    homes = market("noisy")
    fits, means = by_period(homes, np.log(homes.price), "HC2")
    point = (1 - share) * means[0] + share * means[-1]
    expected = np.sqrt(variance(fits[0], point) + variance(fits[-1], point))

    robust, classical = built.series(f"robust_{name}"), built.series(f"noisy_{name}")

    assert robust.standard_error[LAST] == pytest.approx(expected)
    assert robust.standard_error[BASE] == 0
    assert classical.standard_error[LAST] != pytest.approx(expected, rel=1e-3)
    assert list(robust.index_value) == list(classical.index_value)


def test_robust_errors_of_a_chain_allow_for_shared_periods(built, market):
    homes = market("noisy")
    fits, means = by_period(homes, np.log(homes.price), "HC2")
    links = [0 * means[0], *((means[t] + means[t + 1]) / 2 for t in range(4)), 0 * means[0]]
    expected = sum(variance(fit, links[t] - links[t + 1]) for t, fit in enumerate(fits))

    assert built.series("robust_chained").standard_error[LAST] ** 2 == pytest.approx(expected)


def test_robust_errors_of_the_linear_model_are_hc2(built, market):
    homes = market("noisy")
    fits, means = by_period(homes, homes.price, "HC2")
    expected = sum(variance(fit, means[0]) / (fit.params @ means[0]) ** 2 for fit in fits[::4])

    found = built.series("robust_characteristics").standard_error[LAST]

    assert found**2 == pytest.approx(expected)


def test_robust_errors_of_time_dummies_are_hc2(built, market):
    homes = market("noisy")
    dummies = pd.get_dummies(homes.period, drop_first=True, dtype=float)
    x, y = regressors(homes).join(dummies), np.log(homes.price)
    pooled = sm.OLS(y, x).fit(cov_type="HC2")
    early = homes.period <= "2020-Q3"
    window = sm.OLS(y[early], x[early].drop(columns=["2020-Q4", LAST])).fit(cov_type="HC2")

    whole, rolling = (built.series(f"robust_{name}") for name in ("time_dummy", "rolling"))

    assert list(whole.standard_error[1:]) == pytest.approx(list(pooled.bse[dummies.columns]))
    assert rolling.standard_error["2020-Q3"] == pytest.approx(window.bse["2020-Q3"])


@pytest.mark.parametrize(("index_id", "covariance"), [("noisy", "nonrobust"), ("robust", "HC2")])
def test_repricing_deflates_the_geometric_mean_by_the_base_regression(
    built, market, index_id, covariance
):
    homes = market("noisy")
    fits, means = by_period(homes, np.log(homes.price), covariance)
    paid = np.log(homes.price).groupby(homes.period).mean()
    change = paid[LAST] - paid[BASE] - fits[0].params @ (means[-1] - means[0])
    error = np.sqrt(variance(fits[0], means[-1]) + variance(fits[-1], means[-1]))

    found = built.series(f"{index_id}_repricing").loc[LAST]

    assert (found.index_value, found.standard_error) == pytest.approx((100 * np.exp(change), error))


@pytest.mark.parametrize(("index_id", "period"), [("awkward_repricing", "2020-Q3"), ("few", LAST)])
def test_repricing_needs_only_the_base_to_identify_a_row(built, market, index_id, period):
    """The base has no island, and the four sales of the fifth quarter fit no regression."""
    homes = market("awkward").query("community != 'island'")
    x, y = regressors(homes), np.log(homes.price)
    base, own = homes.period == BASE, homes.period == period
    fit = sm.OLS(y[base], x[base]).fit()

    found = built.series(index_id).loc[period]

    assert found.index_value == pytest.approx(100 * np.exp((y[own] - fit.predict(x[own])).mean()))
    if index_id == "few":
        expected = variance(fit, x[own].mean()) + fit.scale / 4
        assert found.standard_error**2 == pytest.approx(expected)


@pytest.mark.parametrize("table", ["index_values", "index_contributions"])
def test_the_order_of_rows_changes_no_bit(built, reversed_build, table):
    query = f"select * from {table} order by all"

    assert reversed_build.rows(query) == built.rows(query)
