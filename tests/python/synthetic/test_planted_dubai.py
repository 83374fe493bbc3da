"""The files hold what the generator claims, as pandas and statsmodels see them."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from property_indices.synthetic import dubai_residential, planted_path

COMMON = ["ln_area", "floors", "landmark_km", "grade", "has_parking", "is_freehold", "reg_type_id"]


def read_pulse(path):
    sales = pd.read_csv(path).rename(columns={"actual_worth": "price", "procedure_area": "area"})
    day = pd.to_datetime(sales.instance_date, format="%d-%m-%Y")
    return sales.assign(
        month=day.dt.strftime("%Y-%m"),
        quarter=day.dt.year.astype(str) + "-Q" + day.dt.quarter.astype(str),
        half=day.dt.year.astype(str) + "-S" + ((day.dt.quarter + 1) // 2).astype(str),
        ln_area=np.log(sales.area),
    )


def fisher(sales, period, base, variables):
    """Each period's ln index, its standard error and its count."""
    design = pd.get_dummies(sales[variables], dtype=float).assign(constant=1.0)
    fits = {
        name: sm.OLS(np.log(sales.price[rows]), design.loc[rows]).fit()
        for name, rows in sales.groupby(period).groups.items()
    }
    for name, fit in fits.items():
        mean = (fit.model.exog.mean(axis=0) + fits[base].model.exog.mean(axis=0)) / 2
        error = np.sqrt(mean @ (fit.cov_params() + fits[base].cov_params()) @ mean)
        yield name, (fit.params - fits[base].params) @ mean, error, fit.nobs


@pytest.fixture(scope="module")
def commercial(generated_sample):
    buildings = pd.read_csv(generated_sample / "reference/buildings.csv")
    for kind, places in pd.read_csv(generated_sample / "reference/places.csv").groupby("kind"):
        north = np.subtract.outer(buildings.latitude.to_numpy(), places.latitude.to_numpy())
        east = np.subtract.outer(buildings.longitude.to_numpy(), places.longitude.to_numpy())
        buildings[f"{kind}_km"] = np.hypot(111.2 * north, 100.7 * east).min(axis=1)
    majority = buildings.groupby(["community", "category"]).grade.transform(
        lambda grades: grades.mode().get(0)
    )
    buildings["grade"] = buildings.grade.fillna(majority).fillna("other")
    sales = read_pulse(generated_sample / "dubai/synthetic_pulse_commercial.csv.gz")
    sales = sales.merge(buildings, left_on="building_name_en", right_on="building")
    groups = sales.groupby(["property_sub_type_en", "grade"])[["price", "area"]]
    low, high = groups.transform("quantile", 0.05), groups.transform("quantile", 0.95)
    return sales[(sales[["price", "area"]].ge(low) & sales[["price", "area"]].le(high)).all(axis=1)]


@pytest.mark.filterwarnings("ignore:.*rank-deficient")
@pytest.mark.parametrize(
    ("index_id", "subtype", "period", "base", "variables"),
    [
        ("dubai_commercial", "", "quarter", "2016-Q1", ["metro_km", "property_sub_type_en"]),
        ("dubai_office", "Office", "quarter", "2016-Q1", ["built_year", "mall_km", "metro_km"]),
        ("dubai_retail", "Shop", "half", "2016-S1", ["built_year", "mall_km"]),
    ],
)
def test_fisher_recovers_the_path_after_the_published_trim(
    commercial, index_id, subtype, period, base, variables
):
    sales = commercial[commercial.property_sub_type_en.str.contains(subtype)]
    for name, ln_index, error, count in fisher(sales, period, base, COMMON + variables):
        assert count >= 50
        assert abs(ln_index - np.log(planted_path(index_id, name) / 100)) < 1.96 * error, name


def test_the_average_office_price_rises_while_true_prices_fall(commercial):
    means = commercial[commercial.property_sub_type_en == "Office"].groupby("quarter").price.mean()
    assert means["2018-Q4"] > 1.1 * means["2015-Q1"]
    assert planted_path("dubai_office", "2018-Q4", base="2015-Q1") < 80


@pytest.fixture(scope="module")
def homes(generated_sample):
    return read_pulse(generated_sample / "dubai/synthetic_pulse_residential.csv.gz")


def test_the_median_follows_the_path_until_only_the_mix_changes(homes):
    levels = (homes.price / homes.area).groupby(homes.month).median().rolling(3, 1).mean()
    planted = [planted_path("dubai_residential", month, window=3) for month in levels.index]
    gap = 100 * levels / levels.iloc[0] / planted - 1
    moved = gap[dubai_residential.MIX_ONLY_MONTH :].iloc[:3]
    assert moved.min() > 0.1
    assert gap.drop(moved.index).abs().max() < 0.015


@pytest.mark.filterwarnings("ignore:.*rank-deficient")
def test_a_hedonic_index_of_homes_ignores_the_mix(homes):
    variables = ["ln_area", "area_name_en", "property_type_en", "reg_type_id"]
    design = pd.get_dummies(homes[[*variables, "month"]], dtype=float)
    effects = sm.OLS(np.log(homes.price), design).fit().params.filter(like="month_")
    planted = [planted_path("dubai_residential_hedonic", name[6:]) for name in effects.index]
    assert list(100 * np.exp(effects - effects.iloc[0])) == pytest.approx(planted, rel=0.005)


def test_superseded_listings_show_the_discount(generated_sample):
    evidence = pd.read_csv(
        generated_sample / "dubai/synthetic_broker_evidence.csv.gz", parse_dates=["date"]
    )
    sales = evidence.query("evidence == 'title_deed' and source == 'Broker A'")
    pairs = evidence.query("evidence == 'listing'").merge(sales, on="property_id")
    assert (pairs.date_y - pairs.date_x).dt.days.between(0, 180).all()
    years = (1 - pairs.price_y / pairs.price_x).groupby(pairs.date_x.dt.year)
    assert years.size().min() > 60
    assert list(years.median()) == pytest.approx([dubai_residential.ASKING_DISCOUNT] * 3, abs=0.005)


def test_new_leases_follow_the_rent_path_and_yield(generated_sample, homes):
    leases = pd.read_csv(generated_sample / "dubai/synthetic_ejari_pulse_homes.csv.gz")
    leases = leases.query("contract_reg_type_en == 'New' and no_of_prop == 1")
    month = pd.to_datetime(leases.contract_start_date, format="%d-%m-%Y").dt.strftime("%Y-%m")
    assert leases.groupby([month, "ejari_property_type_en"]).size().min() >= 35
    community = "area_name_en == 'Al Thanyah Fifth'"
    rents = leases.query(community).eval("annual_amount / actual_area").groupby(month).mean()
    planted = [planted_path("dubai_residential_rent", name) for name in rents.index]
    assert list(100 * rents / rents.iloc[0]) == pytest.approx(planted, rel=0.02)
    prices = homes.query(f"{community} and reg_type_id == 1").groupby("month").meter_sale_price
    yields = [dubai_residential.planted_gross_yield(name) for name in rents.index]
    assert list(rents / prices.mean()) == pytest.approx(yields, rel=0.02)
