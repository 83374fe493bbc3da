"""The files hold what the generator claims, as pandas sees them."""

import pandas as pd
import pytest

from property_indices.synthetic import cyprus, nigeria, planted_path


def test_nigerian_cells_follow_the_path_and_one_is_thin(generated_sample):
    deals = pd.read_csv(generated_sample / "nigeria/synthetic_deals.csv.gz")
    sectors = {name: sector for sector, names in nigeria.SUBTYPES.items() for name in names}
    deals["category"] = deals.subtype.map(sectors).mask(deals.usage == "residential", "apartment")
    cells = (deals.price / deals.area_sqft).groupby(
        [deals.date.str[:7], deals.deal, deals.city, deals.category]
    )
    counts = cells.size().unstack([1, 2, 3]).rolling(3, 1).sum().stack([0, 1, 2])
    thin = [(month, "sale", *nigeria.THIN_CELL) for month in nigeria.THIN_MONTHS]
    assert list(counts[counts < 5].index) == thin
    for (deal, _, _), prices in cells.mean().unstack([1, 2, 3]).items():
        planted = [planted_path(f"nigeria_{deal}", month) for month in prices.index]
        assert list(100 * prices / prices.iloc[0]) == pytest.approx(planted, rel=0.005)


def test_the_panel_follows_its_paths_despite_one_biased_valuer(generated_sample):
    panel = pd.read_csv(generated_sample / "panel/synthetic_cyprus_returns.csv")
    panel["value"] = panel.market_value.fillna(12 * panel.monthly_rent / panel.net_initial_yield)
    free_share = (panel.rent_free_months / 12 / panel.lease_years).fillna(0)
    panel["rent"] = panel.monthly_rent * (1 - free_share)
    points = panel.groupby(["period", "city", "community", "category"])
    assert list(points.valuer.nunique()) == [3] * 46 * 12
    for measure in ("value", "rent"):
        for _, levels in points[measure].mean().unstack([1, 2, 3]).items():
            planted = [planted_path(f"cyprus_{measure}", period) for period in levels.index]
            assert list(100 * levels / levels.iloc[0]) == pytest.approx(planted, rel=0.01)
    bias = (panel.value / points.value.transform("median") - 1).groupby(panel.valuer).mean()
    assert list(bias[bias.abs() > 0.05].index) == [cyprus.BIASED_VALUER]


def test_the_portfolio_earns_the_planted_return(generated_sample):
    rows = pd.read_csv(generated_sample / "appraisals/synthetic_portfolio.csv")
    assert rows.groupby("date").size().nunique() > 1
    rows["before"] = rows.groupby("property_id").value.shift()
    for _, held in rows.dropna(subset="before").groupby("category"):
        sums = held.groupby("date").sum(numeric_only=True)
        gain = sums.value - sums.before - sums.capex + sums.receipts + sums.net_income
        index = 100 * (1 + gain / (sums.before + sums.capex)).cumprod()
        periods = pd.PeriodIndex(index.index, freq="Q").strftime("%Y-Q%q")
        planted = [planted_path("portfolio_return", period) for period in periods]
        assert list(index) == pytest.approx(planted, rel=1e-5)
