import pandas as pd
import pytest

from builds import shared


@pytest.mark.parametrize("variable", ["use_type", "area"])
def test_a_definition_reproduces_every_column_of_the_reference(seattle_build, variable):
    expected = pd.read_csv(shared(f"seattle/hedonic_{variable}.csv"), index_col="period")
    query = "select * from hedonic_estimates where index_id = ? order by period"
    estimates = seattle_build.frame(query, f"{variable}_fisher").set_index("period")
    time_dummy = seattle_build.series(f"{variable}_time_dummy")
    found = {
        "n": estimates.observations,
        "laspeyres": estimates.laspeyres,
        "paasche": estimates.paasche,
        "fisher": seattle_build.series(f"{variable}_fisher").index_value,
        "time_dummy": time_dummy.index_value,
        "time_dummy_se": time_dummy.standard_error,
        "rolling_time_dummy": seattle_build.series(f"{variable}_rolling_time_dummy").index_value,
    }

    assert list(found) == list(expected.columns)
    for column, values in found.items():
        assert values.to_dict() == pytest.approx(expected[column].to_dict(), abs=1e-6), column


def test_the_trim_keeps_the_rows_that_pandas_keeps(seattle_build):
    sales = pd.read_csv(shared("seattle/seattle_sales.csv.gz"), parse_dates=["sale_date"])
    sales = sales[sales.age <= 100]
    groups = sales.groupby([sales.sale_date.dt.to_period("Q"), "use_type"])
    kept = pd.Series(True, sales.index)
    for column in ("sale_price", "tot_sf"):
        low, high = (groups[column].transform("quantile", share) for share in (0.01, 0.99))
        kept &= sales[column].between(low, high)

    used = seattle_build.rows(
        "select record_id from observation_audit where index_id = 'trimmed' and reason is null"
    )

    assert 0 < (~kept).sum() < 0.05 * len(sales)
    assert {record_id for (record_id,) in used} == set(sales.sale_id[kept])
