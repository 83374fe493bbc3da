"""Hand-worked panels and portfolios in one build, faults in another, and the sample's truths."""

import math

import pytest

from builds import build, write_config, write_csv
from property_indices.synthetic import cyprus, planted_path


def returns(period, city, community, category, value, rent, valuers="ABC", **more):
    return [
        dict(period=period, city=city, community=community, category=category)
        | dict(valuer=f"{city[:3]} {letter}", market_value=value, monthly_rent=rent, **more)
        for letter in valuers
    ]


def cypriot_returns():
    rows = []
    for quarter in (1, 2, 3, 4):
        period = f"2020-Q{quarter}"
        # The notional apartment has 78 m², so the three valuers agree.
        engomi = (period, "Nicosia", "Engomi", "Apartments")
        rows += returns(*engomi, 78_000, 390, "A")
        rows += returns(*engomi, "", 390, "B", market_value_per_sqm=1000)
        rows += returns(*engomi, 78_000, "", "C", monthly_rent_per_sqm=5)
        if quarter != 2:
            rows += returns(period, "NICOSIA", "tseri.", "apartment", 780_000, 3_900)
    office = ("2020-Q1", "Paralimni/Famagusta", "1 Apriliou", "office")
    for letter, written in zip("ABC", ("0.1", "10%", "10"), strict=True):
        rows += returns(*office, "", 4_000, letter, net_initial_yield=written)
    office = ("2020-Q2", "Famagusta", "1 Apriliou", "office")
    for letter, value in zip("ABC", (500_000, 520_000, 564_000), strict=True):
        rows += returns(*office, value, 4_000, letter, rent_free_months=6, lease_years=5)
    return rows


ODD_RETURNS = [
    *returns("2020-Q1", "nicosia", "Engomi", "apartment", "78,000.00", 390, "A"),
    *returns("2020-Q1", "Nicosia", "Atlantis", "apartment", 9e6, 390, "A"),
    *returns("2020-Q1", "Nicosia", "Latsia", "apartment", "", 390, "A", net_initial_yield=0.5),
    *returns("2020-Q1", "Nicosia", "Latsia", "apartment", "lots", 390, "B"),
    *returns("2020-Q1", "Nicosia", "", "apartment", 78_000, 390, "B"),
    *returns("2021-Q3", "Nicosia", "Engomi", "apartment", 78_000, 390, "B"),
    *returns("2020-Q1", "Nicossia", "Engomi", "apartment", 78_000, 390, "B"),
    returns("2020-Q1", "Paphos", "Pano Paphos", "retail", 1e6, 5_000, "A")[0] | {"valuer": "nic a"},
    *returns("2020-Q1", "Nicosia", "Engomi", "kiosk", "", 390, "B", market_value_per_sqm=1000),
]
GREEK_RETURNS = [
    row | {"market": "greece", "tier": tier}
    for period, athens in (("2020-03-31", 100), ("2020-06-30", 140), ("2021-03-31", 180))
    for city, value, tier in (("Athens", athens * 1000, 1), ("Patras", 60_000, 2))
    for row in returns(period, city, "Centre", "hotel", value, 500, "A")
]
FUND_COLUMNS = ("fund", "property_id", "date", "value", "capex", "receipts", "net_income")
PORTFOLIOS = [
    dict(zip(FUND_COLUMNS, row, strict=True))
    for row in [
        ("worked", "a", "2020-03-31", 1000, 77, "", 77),
        ("worked", "b", "2020-03-31", 900, "", "", ""),
        ("", "a", "2020-05-10", "", 100, "", ""),
        ("worked", "a", "2020-06-30", 1150, "", "", 25),
        ("worked", "b", "2020-06-30", 850, "", 100, 15),
        ("worked", "b", "2020-06-30", 850, "", 100, 15),
        ("worked", "a", "2020-09-30", 1150, "", "", ""),
        ("worked", "b", "2020-09-30", 0, "", 1050, ""),
        *(("flat", "stays", f"2020-Q{quarter}", 100, "", "", "") for quarter in (1, 2, 3, 4)),
        *(("flat", "leaves", f"2020-Q{quarter}", 5000, "", "", "") for quarter in (1, 2)),
        *(("flat", "joins", f"2020-Q{quarter}", 9000, "", "", "") for quarter in (3, 4)),
        ("yearly", "y", "2019-12-31", 100, "", "", ""),
        ("yearly", "stray", "2020-06-30", 700, "", "", ""),
        ("yearly", "y", "2020-12-31", 120, "", "", ""),
    ]
]
WORKED = dict(method="appraisal", where={"fund": " WORKED"})
GREEK = dict(method="panel", min_observations=1, where={"market": "greece"})
INDICES = [
    dict(id="worked", market_size=12_000, **WORKED),
    dict(id="growth", measure="capital_growth", **WORKED),
    dict(id="income", measure="income_return", **WORKED),
    dict(id="late", start="2020-Q2", base="2020-Q3", **WORKED),
    dict(id="funds", method="appraisal", where={"fund": {"not": "worked"}}, by=["fund"]),
    dict(id="yearly", method="appraisal", where={"fund": "yearly"}),
    dict(id="small", method="appraisal", where={"fund": "flat", "value": {"max": 100}}),
    dict(id="greece", frequency="annual", by=["tier"], **GREEK),
    dict(id="athens", **GREEK | {"where": {"market": "greece", "tier": {"max": 1}}}),
    dict(id="famagusta", method="panel", where={"city": "famagusta"})
    | dict(frequency="half_yearly", operating_costs=0.1, purchase_costs=0.08),
]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("valuations") / "input"
    write_csv(folder / "panel" / "a.csv", cypriot_returns())
    write_csv(folder / "panel" / "odd.csv", ODD_RETURNS)
    write_csv(folder / "panel" / "greece.csv", GREEK_RETURNS)
    write_csv(folder / "appraisals" / "funds.csv", PORTFOLIOS)
    areas = [dict(market="greece", category="Hotel", area_sqm=100)]
    write_csv(folder / "reference" / "notional_buildings.csv", areas)
    write_config(folder, include=["cyprus"], indices=INDICES)
    return build(folder.parent, as_of="2021-06-30", max_unreadable=0.4)


def values(built, index_id, segment="all"):
    found = built.series(index_id, segment).index_value
    return [None if math.isnan(value) else value for value in found]


def estimate(built, city, period):
    query = "select value_per_sqm, monthly_rent, net_initial_yield, valuers from panel_estimates"
    [row] = built.rows(f"{query} where city = ? and period = ?", city, period)
    return row


def reasons(built, index_id, file):
    query = "select reason from observation_audit where index_id = ? and file = ? order by line"
    return [reason for (reason,) in built.rows(query, index_id, file)]


def test_rent_is_capitalised_however_the_yield_is_written(built):
    # 4,000 a month for 200 m² is 20 per m², and 20·12/0.1 = 2,400.
    assert estimate(built, "Paralimni-Famagusta", "2020-Q1") == pytest.approx((2400, 4000, 0.1, 3))


def test_a_point_is_the_mean_of_its_valuers_with_free_months_spread(built):
    # (500 + 520 + 564)/3 = 528 thousand; 4,000·(1 - 6/60) = 3,600.
    expected = (2640, 3600, 12 * 3600 / 528_000, 3)
    assert estimate(built, "Paralimni-Famagusta", "2020-Q2") == pytest.approx(expected)
    assert values(built, "cyprus_value", "category=office") == pytest.approx([100, 110])
    assert values(built, "cyprus_rent", "city=Paralimni-Famagusta") == pytest.approx([100, 90])


def test_costs_enter_the_capitalised_value_and_the_yield(built):
    # Q1 is 48,000·0.9/(0.1·1.08) = 400,000, and Q2 528,000. The valuers' names differ by quarter.
    expected = (464_000 / 200, 3800, 12 * 3800 * 0.9 / (464_000 * 1.08), 6)
    assert estimate(built, "Paralimni-Famagusta", "2020-S1") == pytest.approx(expected)
    assert built.rows(
        "select yield_basis, gross_yield from panel_estimates "
        "where city = 'Paralimni-Famagusta' and period in ('2020-Q1', '2020-S1') order by period"
    ) == [("gross", pytest.approx(0.1)), ("net", pytest.approx(12 * 3800 / 464_000))]


def test_an_expensive_sub_district_that_misses_a_quarter_moves_nothing(built):
    series = built.series("cyprus_value", "city=Nicosia|category=apartment")
    assert list(series.index_value) == pytest.approx([100] * 4)
    assert list(series.level) == pytest.approx([5500, 1000, 5500, 5500])
    # The mean of 100 and 110, which stays when the offices end.
    assert values(built, "cyprus_value") == pytest.approx([100, 105, 105, 105])


def test_another_market_works_from_a_definition(built):
    # 2020: Athens averages 120 and Patras 60. 2021: 180 and 60. So 120/90.
    assert values(built, "greece") == pytest.approx([100, 100 * 120 / 90])
    assert list(built.series("greece", "tier=1").level) == pytest.approx([1200, 1800])
    assert values(built, "athens") == pytest.approx([100, 140, None, None, 180])
    assert set(reasons(built, "cyprus_value", "panel/greece.csv")) == {"out_of_scope"}


def test_every_odd_return_has_its_reason(built):
    assert reasons(built, "cyprus_value", "panel/odd.csv") == [
        *("duplicate", "incomplete", "unreadable", "unreadable"),
        *("incomplete", "after_as_of", "out_of_scope", "incomplete"),
        "unreadable",
    ]


@pytest.mark.parametrize(
    "warning",
    [
        "panel/odd.csv, line 3: the point Nicosia, Atlantis, apartment is unknown",
        "the point Paphos, Pano Paphos, retail has fewer than 3 valuers",
        "reports in more than one area: Nicosia, Paphos",
        "The panel's point Larnaca, Agios Lazaros, apartment is missing in 4 period(s)",
        "no panel index covers the city Nicossia",
        "panel/a.csv: 1 yield(s) have no % sign",
        "Index worked covers under 20% of its market in 3 period(s)",
    ],
)
def test_what_deserves_a_look_is_a_warning(built, warning):
    assert any(warning in line and "Warning:" in line for line in built.log.splitlines())


def test_a_return_is_stale_in_its_fourth_unchanged_period(built):
    stale = built.rows("select distinct community, period from panel_returns where is_stale")
    assert stale == [("Engomi", "2020-Q4")]


def test_returns_follow_the_formulas(built):
    # Q2: capital employed 1,900 + 100; gain 2,000 - 1,900 - 100 + 100; income 40.
    # Q3: b, worth 850, is sold for 1,050: 200 on 2,000.
    assert values(built, "growth") == pytest.approx([100, 105, 115.5])
    assert values(built, "income") == pytest.approx([100, 102, 102])
    assert values(built, "worked") == pytest.approx([100, 107, 117.7])
    assert values(built, "late") == pytest.approx([100 / 1.1, 100])
    audit = reasons(built, "worked", "appraisals/funds.csv")
    assert audit == [None] * 5 + ["duplicate"] + [None] * 2 + ["out_of_scope"] * 11


def test_properties_that_join_or_leave_move_nothing(built):
    assert values(built, "funds", "fund=flat") == [100] * 4
    assert list(built.series("small").observations) == [1] * 4


def test_a_stray_valuation_does_not_break_a_yearly_chain(built):
    assert values(built, "yearly") == pytest.approx([100, None, None, None, 120])
    assert reasons(built, "yearly", "appraisals/funds.csv")[-3:] == [None, "unpaired", None]


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    folder = tmp_path_factory.mktemp("faulty") / "input"
    point = ("2020-Q1", "Nicosia", "Engomi", "apartment")
    rows = returns(*point, "€100", 1) + returns(*point, "€101", 1, "A")
    rows += returns("2020-Q1", "Pafos", "Pano Paphos", "apartment", "£100", 1)
    write_csv(folder / "panel" / "a.csv", rows)
    per_sqm = returns("2020-Q2", *point[1:], 2_000, 650) + returns("2020-Q3", *point[1:], 1e5, 8)
    write_csv(folder / "panel" / "c.csv", per_sqm)
    write_csv(folder / "panel" / "b.csv", returns("soon", *point[1:], 100, 1))
    write_csv(folder / "reference" / "city_weights.csv", [dict(city="Lefkosia", weight=1)])
    # A gate that fails makes dbt skip those after it, so the models run first.
    build(folder.parent, "build", "--exclude-resource-type", "test")
    return build(folder.parent, "test", ok=False)


@pytest.mark.parametrize(
    "error",
    [
        "panel/a.csv, line 2 and panel/a.csv, line 5 differ",
        "panel/b.csv: 3 of 3 rows are unreadable",
        "panel/c.csv, line 2: the rent and the value give a yield of 390.00%",
        "panel/c.csv, line 5: the rent and the value give a yield of 0.10%",
        "Index cyprus_value mixes currencies: EUR",
        "reference/city_weights.csv has no weight for Paphos",
    ],
)
def test_what_would_be_wrong_stops_the_build(faulty, error):
    assert f"Error: {error}" in faulty.log


@pytest.mark.parametrize("index_id", ["cyprus_value", "cyprus_rent", "portfolio_return"])
def test_every_series_of_the_sample_follows_its_planted_path(sample_build, index_id):
    query = "select period, index_value from index_values where index_id = ?"
    periods, found = zip(*sample_build.rows(query, index_id), strict=True)
    assert len(found) == (4 * 16 if index_id == "portfolio_return" else 36 * 12)
    assert found == pytest.approx([planted_path(index_id, one) for one in periods], rel=0.01)


def test_only_the_planted_valuer_is_flagged(sample_build):
    query = "select valuer, value_bias_pct from panel_valuers where is_biased or far_out_count > 0"
    assert sample_build.rows(query) == [(cyprus.BIASED_VALUER, pytest.approx(20, abs=1.5))]


def test_the_sample_has_one_estimate_for_each_city_category_and_period(sample_build):
    query = "select count(*), count(distinct (city, category, period)) from panel_estimates"
    assert sample_build.rows(query) == [(6 * 5 * 12, 6 * 5 * 12)]


def test_the_national_level_takes_the_cities_weights(sample_build):
    levels = dict(
        sample_build.rows(
            "select city, value_per_sqm from panel_estimates "
            "where category = 'house' and period = '2011-Q1'"
        )
    )
    national = sum(levels[city] * weight for city, weight in cyprus.CITY_WEIGHTS.items())
    assert levels["all"] == pytest.approx(national)
    series = sample_build.series("cyprus_value", "category=house")
    assert series.level["2011-Q1"] == pytest.approx(national)


def test_the_national_change_lies_between_those_of_the_sectors(sample_build):
    changes = sample_build.frame(
        "select * from index_values where index_id = 'cyprus_value' and change_pct is not null"
    ).pivot(index="period", columns="segment", values="change_pct")
    sectors = changes.filter(regex="^category=")
    assert changes["all"].between(sectors.min(axis=1), sectors.max(axis=1)).all()
