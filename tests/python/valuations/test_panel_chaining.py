import math
import random
from itertools import pairwise

import pytest

from property_indices.engine.series import Plan
from property_indices.methods.panel.definition import Panel
from property_indices.methods.panel.estimator import Point, panel_series


def point(period, city, community, price, category="office", valuers=3, weight=1.0, area=200.0):
    return Point(period, city, community, category, price, valuers, weight, area)


def estimates(points, suspensions=(), **keys):
    plan = Plan(1, Panel(id="panel", method="panel", **keys), suspensions)
    return {one.period_no: one for one in panel_series(plan, "all", points).estimates}


def values(points, **keys):
    return [one.index_value for one in estimates(points, **keys).values()]


def test_the_nation_weights_the_means_of_its_cities():
    prices = {1: (200_000, 400_000, 100_000), 2: (220_000, 440_000, 90_000)}
    found = estimates(
        [
            one
            for period, (a, b, c) in prices.items()
            for one in (
                point(period, "North", "a", a, weight=3),
                point(period, "North", "b", b, weight=3),
                point(period, "South", "c", c, weight=1),
            )
        ]
    )
    # Per m²: (3·1500 + 500)/4 = 1250, then (3·1650 + 450)/4 = 1350.
    assert [one.level for one in found.values()] == [1250, 1350]
    assert found[2].index_value == pytest.approx(108)
    # North adds 450/5000 and South takes 50/5000 of the 8%.
    assert dict(zip(*found[2].extras.values(), strict=True)) == pytest.approx(
        {
            "city=North|category=office": math.log(1.08) * 9 / 8,
            "city=South|category=office": -math.log(1.08) / 8,
        }
    )


def test_categories_are_the_mean_of_their_indices_also_after_one_misses_a_period():
    offices = [point(t, "North", "a", price) for t, price in enumerate([100, 110, 121, 150], 1)]
    houses = [point(t, "North", "a", price, "house") for t, price in {1: 9, 2: 9, 4: 4.5}.items()]
    # (110 + 100)/2; then the offices' 10% alone; then (150 + 50)/2.
    assert values(offices + houses) == pytest.approx([100, 105, 115.5, 100])


def test_a_thin_point_is_left_out_and_a_period_of_thin_points_is_thin():
    found = estimates(
        [
            *(point(1, "North", name, 100) for name in "ab"),
            point(2, "North", "a", 110),
            point(2, "North", "b", 900, valuers=2),
            point(3, "North", "a", 500, valuers=2),
            point(4, "North", "a", 121),
        ]
    )
    assert [one.index_value for one in found.values()] == pytest.approx([100, 110, None, 121])
    assert found[3].is_thin
    assert found[3].note == "Thin: 2 valuers, of 3 needed."


def test_a_period_that_shares_no_point_has_no_value_and_is_no_base():
    points = [point(1, "North", "x", 5), point(2, "North", "a", 100), point(3, "North", "a", 90)]
    assert values(points) == pytest.approx([None, 100, 90])


def test_no_link_passes_through_a_suspended_period():
    points = [point(t, "North", "a", 100) for t in (1, 2, 3)]
    points += [point(1, "North", "b", 100), point(2, "North", "b", 900)]
    assert values(points, suspensions=((None, 2, 2),)) == [100, None, 100]


def _patchy_panel(seed, drift):
    draw = random.Random(seed)
    return [
        point(period, city, community, level * draw.uniform(1 - drift, 1 + drift), kind, 3, weight)
        for city, weight in (("North", 5), ("South", 1))
        for community in "ab"
        for kind in ("office", "house", "retail")
        for level in [draw.uniform(1e5, 1e7)]
        for period in range(2000, 2010)
        if draw.random() < 0.5
    ]


@pytest.mark.parametrize("seed", range(10))
def test_flat_prices_stay_100_whatever_enters_or_leaves(seed):
    found = [v for v in values(_patchy_panel(seed, 0), frequency="annual", base="2004") if v]
    assert len(found) > 5
    assert found == pytest.approx([100] * len(found))


@pytest.mark.parametrize("seed", range(10))
def test_cells_add_up_to_the_log_change_on_both_sides_of_the_base(seed):
    points = _patchy_panel(seed, 0.3)
    found = estimates(points, frequency="annual", base="2004")
    valued = [one for one in found.values() if one.index_value]
    assert len(valued) > 5
    for before, after in pairwise(valued):
        change = math.log(after.index_value / before.index_value)
        assert sum(after.extras["log_changes"]) == pytest.approx(change, abs=1e-12)
    assert estimates(points[::-1], frequency="annual", base="2004") == found
