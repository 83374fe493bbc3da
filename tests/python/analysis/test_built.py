"""Thin markets, adjustments, the backtest and revaluations, in one build and one rebuild."""

import re

import numpy as np
import pandas as pd
import pytest

from analysis.planted import HOLDINGS, INDICES, PATTERN, make_markets, write_markets
from builds import build_only


@pytest.fixture(scope="module")
def markets(tmp_path_factory):
    return make_markets(tmp_path_factory.mktemp("markets"))


@pytest.fixture(scope="module")
def built(markets):
    return markets.built


def rmse(errors):
    return np.sqrt(np.nanmean(np.square(errors)))


@pytest.mark.parametrize("index_id", ["towns", "towns_median", "towns_spar"])
def test_at_eight_sales_a_period_the_model_halves_the_error(markets, index_id):
    errors = []
    for town in (name for name in markets.paths if name.startswith("town")):
        series = markets.built.series(index_id, f"community={town}")
        average = series.direct_value.rolling(3, center=True, min_periods=1).mean()
        found = {"model": series.index_value, "direct": series.direct_value, "average": average}
        error = np.log(pd.DataFrame(found) / 100).sub(markets.paths[town], axis=0)
        errors.append(error.assign(standard_error=series.standard_error).iloc[1:])
        assert set(series.status) == {"modelled"}
        assert (series.index_value.iloc[0], series.standard_error.iloc[0]) == (100, 0)
    errors = pd.concat(errors)

    assert rmse(errors.model) < 0.5 * rmse(errors.direct)
    assert rmse(errors.model) < rmse(errors.average)
    assert 0.7 < rmse(errors.model / errors.standard_error) < 1.3


@pytest.mark.parametrize("method", ["repeat_sales", "stock_weighted"])
def test_methods_that_link_periods_are_modelled_too(built, method):
    series = built.series(f"{method}_modelled", "city=north")

    assert set(series.status) == {"modelled"}
    assert rmse(np.log(series.index_value / series.direct_value)) < 0.03


def test_the_direct_value_is_what_the_definition_gives_with_no_threshold(built):
    modelled = built.series("towns", "community=town 0").direct_value
    direct = built.series("towns_direct", "community=town 0").index_value

    assert direct.notna().sum() > 30
    assert modelled.tolist() == pytest.approx(direct.tolist(), nan_ok=True)


def test_a_segment_too_small_for_any_regression_has_a_base_and_keeps_its_suspension(built):
    series = built.series("towns", "community=hamlet")
    query = "select base_period, note from index_series where index_id = 'towns' and community = ?"

    assert built.rows(query, "hamlet") == [("2012-Q1", None)]
    assert series.direct_value.isna().all()
    assert series.index[series.status != "modelled"].tolist() == [f"2015-Q{n}" for n in range(1, 5)]
    assert series.index_value.isna().sum() == 4


def test_the_model_fills_thin_periods_and_leaves_the_others_alone(markets):
    series, plain = markets.built.series("patchy"), markets.built.series("patchy_plain")
    is_thin = plain.status == "suppressed"
    truth = pd.Series(100 * np.exp(markets.paths["cycle"]), series.index)
    kept = ["index_value", "standard_error", "status"]

    assert series.status[is_thin].tolist() == ["modelled"] * 4
    assert truth.between(series.ci_low, series.ci_high)[is_thin].all()
    pd.testing.assert_frame_equal(series[~is_thin][kept], plain[~is_thin][kept], check_exact=True)


def test_a_thin_base_is_100_and_the_thick_periods_keep_their_ratios(markets):
    series, plain = map(markets.built.series, ("patchy_thin_base", "patchy_moved_base"))
    ratios = (series.index_value / plain.index_value).dropna()

    assert series.loc["2013-Q2", ["index_value", "status"]].tolist() == [100, "modelled"]
    assert ratios.max() == pytest.approx(ratios.min())
    assert np.log(ratios.iloc[0]) == pytest.approx(np.diff(markets.paths["cycle"])[5], abs=0.012)
    assert ratios.iloc[0] > 1


@pytest.mark.parametrize(
    ("index_id", "statuses"),
    [
        ("patchy_carry_first", ["carried", "carried"]),
        ("patchy_widen_first", ["widened", "modelled"]),
        ("patchy_model_first", ["modelled", "modelled"]),
    ],
)
def test_remedies_are_tried_in_order(built, index_id, statuses):
    assert built.series(index_id).status[["2017-Q1", "2017-Q2"]].tolist() == statuses


@pytest.mark.parametrize("city", ["seasonal", "gappy"])
def test_a_planted_seasonal_pattern_is_removed(built, city):
    series = built.series("seasons", f"city={city}")
    removed = np.log(series.index_value / series.index_value_sa)

    assert series.index_value_sa.isna().equals(series.index_value.isna())
    assert np.nanmax(np.abs(removed - np.tile(PATTERN, 10))) < 0.005


def test_a_series_with_no_pattern_is_left_and_a_short_one_gets_a_note(built):
    steady, short = (built.series("seasons", f"city={city}") for city in ("steady", "short"))

    assert steady.index_value_sa.tolist() == steady.index_value.tolist()
    assert short.index_value_sa.isna().all()
    assert short.note.str.contains("needs 3 years").all()
    assert built.series("patchy").index_value_sa.isna().all()


def test_real_values_divide_by_the_mean_deflator_of_whole_periods(built):
    series = built.series("seasons")
    expected = series.index_value * 201 / (201 + 3 * np.arange(40))

    assert series.index_value_real.iloc[:-1].tolist() == pytest.approx(expected.iloc[:-1].tolist())
    assert np.isnan(series.index_value_real.iloc[-1])
    assert series.note.iloc[-1] == "No real value: cpi doesn't cover the whole period."


def test_a_deflator_that_misses_the_base_gives_notes_and_a_warning(built):
    series = built.series("early_base")

    assert series.index_value_real.isna().all()
    assert "late_cpi doesn't cover the base period" in series.note.iloc[3]
    assert "late_cpi.csv doesn't cover the whole of 2012-Q1" in built.log


def quality(built, metric):
    query = "select * from index_quality where segment = 'all' and metric = ?"
    return built.frame(query, metric).set_index("index_id")


def test_methods_are_scored_on_the_same_records_and_the_biased_one_loses(built):
    errors = quality(built, "median_absolute_error")
    # Two sales, each with a scatter of 0.05.
    floor = 0.6745 * 0.05 * np.sqrt(2)

    assert set(errors.index) == {name for name, keys in INDICES.items() if keys.get("backtest")}
    assert errors.observations.drop(["towns_tested", "resold_late"]).nunique() == 1
    assert errors.value[["resold", "resold_pairs"]].tolist() == pytest.approx([floor] * 2, rel=0.15)
    assert errors.value.resold_unadjusted > 1.3 * errors.value.resold
    assert "earlier sale of the property" in errors.note.resold
    assert "place, kind and size" in errors.note.towns_tested


def test_rivals_are_scored_on_the_slow_resales_that_all_can_predict(markets):
    held_out = markets.built.frame(
        "select distinct property_id from main_work.int_observations_withheld as withheld "
        "inner join main_work.int_records_screened using (record_key) "
        "where withheld.exclusion = 'held_out'"
    )
    sales = markets.sales.merge(held_out.dropna()).sort_values("date")
    earlier = sales.groupby("property_id").date.shift()
    is_slow = (sales.date - earlier).dt.days > 365
    # The annual index starts in 2013, and the one that stands apart in 2019.
    is_shared = is_slow & (earlier.dt.year >= 2013)
    errors = quality(markets.built, "median_absolute_error")

    assert 200 < is_shared.sum() < is_slow.sum() < earlier.notna().sum()
    assert errors.observations.resold == is_shared.sum()
    assert "too few to be compared" in errors.note.resold_late


def test_volatility_is_the_standard_deviation_of_log_changes(built):
    changes = np.log(built.series("resold").index_value).diff()

    assert quality(built, "volatility").value.resold == pytest.approx(changes.std())


def bmn(sales, last):
    sales = sales[sales.quarter <= last].sort_values(["property_id", "date", "record_id"])
    before = sales.groupby("property_id")[["quarter", "price"]].shift()
    is_pair = before.quarter < sales.quarter
    steps = np.eye(last + 1)
    design = steps[sales.quarter[is_pair]] - steps[before.quarter[is_pair].astype(int)]
    return np.r_[0, np.linalg.lstsq(design[:, 1:], np.log(sales.price / before.price)[is_pair])[0]]


def test_revision_compares_each_vintages_last_value_with_todays(markets):
    sales = markets.sales[markets.sales.market == "resold"]
    sales = sales.assign(quarter=(sales.date.dt.year - 2012) * 4 + sales.date.dt.quarter - 1)
    revisions = [abs(bmn(sales, last)[last] - bmn(sales, 39)[last]) for last in (38, 37, 35, 31)]
    found = quality(markets.built, "mean_absolute_revision").value

    assert found.resold_pairs == pytest.approx(np.mean(revisions))
    assert found.resold == 0


def test_held_out_prices_reach_neither_the_fit_nor_its_trim(markets, tmp_path):
    held_out = markets.built.frame(
        "select record_id, count(*) as uses from main_work.int_observations_withheld "
        "inner join main_work.int_records_screened using (record_key) "
        "where int_observations_withheld.exclusion = 'held_out' "
        "and property_id is not null group by record_id"
    )
    sales = markets.sales.sample(frac=1, random_state=1)
    sales.loc[sales.record_id.isin(held_out.record_id), "price"] **= 3 / 2
    fits = (
        "select index_id, segment, period_no, index_value from main_work.int_estimates "
        "inner join main_input.variants using (index_key) "
        "inner join main_input.indices on variants.main_key = indices.index_key "
        "where variants.role = 'training' order by all"
    )
    towns = "select * from index_values where index_id like 'towns%' order by all"
    compared = [name for name, keys in INDICES.items() if "backtest" in keys or "towns" in name]
    write_markets(tmp_path, sales, compared)

    rebuilt = build_only(tmp_path, "index_values", "index_quality")

    assert 750 < len(held_out) < 1050
    assert held_out.uses.nunique() == 1
    assert rebuilt.rows(fits) == markets.built.rows(fits) != []
    assert quality(rebuilt, "median_absolute_error").value.resold > 0.07
    assert rebuilt.rows(towns) == markets.built.rows(towns)


def test_variants_are_in_no_table_or_message_and_change_no_value(built):
    tables = built.rows(
        "select table_name from information_schema.columns "
        "where table_schema = 'main' and column_name = 'index_id' "
        "and table_name not like 'revaluation%'"
    )

    assert len(tables) > 5
    for (table,) in tables:
        found = {index_id for (index_id,) in built.rows(f"select distinct index_id from {table}")}
        assert found <= set(INDICES), table
    assert not re.search(r"\((training|vintage|signal|direct) \d+\)", built.log)
    assert built.series("resold").index_value.equals(built.series("resold_plain").index_value)


@pytest.fixture(scope="module")
def revalued(built):
    return built.frame("select * from revaluations order by line")


@pytest.mark.parametrize(
    ("holding", "index_id", "segment", "period"),
    [
        ("narrow", "resold", "city=north|category=house", "2014-Q2"),
        ("no_kind", "resold", "city=south", "2012-Q1"),
        ("elsewhere", "resold", "all", "2014-Q2"),
        ("ended", "seasons", "all", "2012-Q2"),
    ],
)
def test_a_holding_moves_with_the_narrowest_series_that_has_both_values(
    built, revalued, holding, index_id, segment, period
):
    row = revalued[revalued.property_id == holding].iloc[0]
    start, end = (built.series(index_id, segment).loc[one] for one in (period, "2021-Q4"))
    value = 1000 * end.index_value / start.index_value

    assert (row.segment, row.period) == (segment, "2021-Q4")
    assert row.estimated_value == pytest.approx(value)
    assert row.property_low < row.ci_low < value < row.ci_high < row.property_high
    assert "index's error, not this property's" in row.note


def test_a_holding_of_a_year_ago_has_the_error_of_the_change_on_the_year(built, revalued):
    row = revalued.set_index("property_id").loc["last_year"]
    latest = built.series("resold").loc["2021-Q4"]

    margins = np.log([row.estimated_value / row.ci_low, row.ci_high / row.estimated_value])

    assert margins == pytest.approx(1.96 * latest.change_year_standard_error, rel=0.005)


def test_no_holding_is_lost_and_each_that_cant_be_carried_says_why(revalued):
    notes = revalued[revalued.estimated_value.isna()].set_index("property_id").note
    today = revalued.set_index("property_id").loc["today"]

    assert revalued.property_id.tolist() == [row[0] for row in HOLDINGS]
    assert [today.ci_low, today.estimated_value, today.ci_high] == [1000] * 3
    assert notes.str.removeprefix("Not revalued: ").to_dict() == {
        "too_early": "none of its series has a value in both 2001-Q2 and 2021-Q4.",
        "no_index": "no index of this id is built.",
        "bad_date": "date is soon.",
        "no_value": "value is blank or not positive.",
    }
