"""Ten disjoint random 2% samples of the Seattle sales, against the index from all of them."""

import numpy as np
import pandas as pd
import pytest

from builds import build, shared, write_config

pytestmark = pytest.mark.slow

DRAWS = range(10)


@pytest.fixture(scope="module")
def thinned(tmp_path_factory):
    sales = pd.read_csv(shared("seattle/seattle_sales.csv.gz"))
    sales["draw"] = np.random.default_rng(2).permutation(len(sales)) % 50
    sales["kept"] = sales.draw.where(sales.draw.isin(DRAWS)).astype("Int64")
    work = tmp_path_factory.mktemp("thinned")
    hedonic = {
        "method": "hedonic",
        "base": "2010-Q1",
        "numeric": ["ln(tot_sf)", "ln(lot_sf)", "bldg_grade", "baths", "age"],
        "categorical": ["use_type"],
    }
    # At some 31 sales a quarter, this threshold leaves every period to the model.
    thin = {**hedonic, "min_observations": 100, "when_thin": "model"}
    indices = [{"id": f"alone {draw}", **thin, "where": {"draw": draw}} for draw in DRAWS]
    indices.append({"id": "whole", **thin, "by": ["kept"]})
    write_config(work / "input", indices=indices)
    sales = sales.rename(columns={"sale_date": "date", "sale_price": "price"})
    sales.to_csv(work / "input" / "sales.csv", index=False)
    return build(work)


@pytest.mark.parametrize("has_headline", [False, True])
def test_the_model_comes_closer_to_the_full_index_than_the_thin_records_do(thinned, has_headline):
    reference = pd.read_csv(shared("seattle/hedonic_use_type.csv"), index_col="period").fisher
    errors = []
    for draw in DRAWS:
        series = thinned.series(
            *(("whole", f"kept={draw}") if has_headline else (f"alone {draw}",))
        )
        average = series.direct_value.rolling(3, center=True, min_periods=1).mean()
        found = {"model": series.index_value, "direct": series.direct_value, "average": average}
        errors.append(np.log(pd.DataFrame(found).div(reference, axis=0)).iloc[1:])
        errors[-1]["is_covered"] = reference.between(series.ci_low, series.ci_high)
        assert set(series.status) == {"modelled"}
    errors = pd.concat(errors)
    rmse = errors.pow(2).mean() ** 0.5

    assert rmse.model < 0.5 * rmse.direct
    assert rmse.model < rmse.average
    assert errors.is_covered.mean() > 0.9
