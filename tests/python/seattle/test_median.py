import pandas as pd
import pytest

from builds import shared


@pytest.fixture(scope="module")
def sales():
    sales = pd.read_csv(shared("seattle/seattle_sales.csv.gz"), parse_dates=["sale_date"])
    return sales.assign(
        month=sales.sale_date.dt.strftime("%Y-%m"),
        quarter=sales.sale_date.dt.to_period("Q").dt.strftime("%Y-Q%q"),
        per_sqft=sales.sale_price / sales.tot_sf,
    )


@pytest.mark.parametrize("segment", ["all", "category=townhouse"])
def test_monthly_medians_equal_pandas(seattle_build, sales, segment):
    chosen = sales if segment == "all" else sales[sales.use_type == "townhouse"]
    expected = chosen.groupby("month").per_sqft.median()

    found = seattle_build.series("monthly_median", segment)

    assert found.level.to_dict() == pytest.approx(expected.to_dict(), rel=1e-12)
    assert list(found.index_value) == pytest.approx(list(100 * expected / expected.iloc[0]))


def test_a_moving_average_of_means_equals_pandas(seattle_build, sales):
    expected = sales.groupby("month").sale_price.mean().rolling(3, min_periods=1).mean()

    found = seattle_build.series("smoothed_mean").level

    assert found.to_dict() == pytest.approx(expected.to_dict(), rel=1e-12)


def test_the_dutot_ratio_equals_pandas(seattle_build, sales):
    groups = sales.groupby(["quarter", "area"]).per_sqft
    medians = groups.median().where(groups.size() >= 10).unstack()
    levels = medians.rolling(2, min_periods=1).mean().where(medians.notna())
    levels = levels.loc[:, levels.iloc[0].notna()]
    expected = 100 * levels.sum(axis=1) / levels.notna().mul(levels.iloc[0]).sum(axis=1)

    found = seattle_build.series("stratified_median").index_value

    assert found.to_dict() == pytest.approx(expected.to_dict(), rel=1e-12)
