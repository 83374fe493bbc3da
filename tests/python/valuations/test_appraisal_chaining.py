import random

import pytest

from property_indices.engine.series import Plan
from property_indices.methods.appraisal.definition import Appraisal
from property_indices.methods.appraisal.estimator import Link, appraisal_series


def series(growths, income=0.0, extra=(), **keys):
    """A portfolio of 1,000 in each of the years from 2000."""
    years = range(2000, 2001 + len(growths))
    sums = [Link(year, year, 5, 1000, 1000, 0, 0) for year in years]
    sums += [
        Link(year - 1, year, 5, 1000, 1000, 1000 * growth, 1000 * income)
        for year, growth in zip(years[1:], growths, strict=True)
    ]
    definition = Appraisal(id="fund", method="appraisal", frequency="annual", **keys)
    return appraisal_series(Plan(1, definition), "all", [*sums, *extra])


def values(*arguments, **keys):
    return [one.index_value for one in series(*arguments, **keys).estimates]


def test_a_later_base_divides_the_earlier_links_out():
    assert values([0.2, 0.05], 0.05, base="2001") == pytest.approx([80, 100, 110])


def test_desmoothing_amplifies_changes_in_growth_and_leaves_income():
    # (0.04 - 0.6·0.02)/0.4 = 0.07, and (0.01 - 0.6·0.04)/0.4 = -0.035.
    expected = [100, 103, 103 * 1.08, 103 * 1.08 * 0.975]
    assert values([0.02, 0.04, 0.01], 0.01, desmooth=0.6) == pytest.approx(expected)


def test_the_estimate_recovers_planted_smoothing_and_the_market_behind_it():
    draw = random.Random(1)
    market = [draw.gauss(0.005, 0.03) for _ in range(1500)]
    appraised = [market[0]]
    for growth in market[1:]:
        appraised.append(0.6 * appraised[-1] + 0.4 * growth)
    found = series(appraised, desmooth="estimate").estimates[2:]
    assert found[0].extras["smoothing"] == pytest.approx(0.6, abs=0.04)
    recovered = [one.extras["desmoothed_growth"] for one in found]
    assert recovered == pytest.approx(market[1:], abs=0.01)


def test_a_short_series_is_not_passed_off_as_desmoothed():
    found = series([0.02, 0.04, 0.01], desmooth="estimate")
    assert {one.index_value for one in found.estimates} == {None}
    assert all("Give desmooth a number" in one.note for one in found.estimates)


def test_a_loss_of_everything_is_suppressed_and_the_chain_passes_over_it():
    over = Link(2000, 2002, 2, 900, 1000, -100, 0)
    found = series([-1.2, 0.5], extra=[over]).estimates
    assert [one.index_value for one in found] == pytest.approx([100, None, 90])
    assert "the loss is all of the capital" in found[1].note


def test_a_desmoothed_loss_of_everything_is_suppressed():
    # (-0.3 - 0.8·0.1)/0.2 = -1.9.
    found = series([0.1, -0.3, 0.0], desmooth=0.8).estimates
    assert [one.index_value for one in found] == pytest.approx([100, 110, None, None])
    assert found[2].note


def test_negative_income_lowers_the_income_index():
    assert values([0.5, 0.5], -0.1, measure="income_return") == pytest.approx([100, 90, 81])


def test_coverage_takes_the_latest_market_size():
    found = series([0, 0, 0], market_size={2001: 4000, 2003: 10_000}).estimates
    assert [one.extras["coverage"] for one in found] == [0.25, 0.25, 0.25, 0.1]
