"""Aggregates, base years and the standard outputs, on made-up markets in one build."""

from math import log, sqrt

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from aggregate.plain import aggregate
from builds import build, textbook, write_config, write_csv

QUARTERS = range(2018 * 4 + 1, 2023 * 4 + 2)
# The quarters, counted from 2018-Q1, in which each stratum has too few sales. None has 2020-Q2.
GAPS = {
    ("north", "flat"): {6, 9},
    ("north", "house"): {3, 6, 7, 9, 15},
    ("north", ""): {1, 2, 9, 13},
    ("south", "flat"): {5, 9, *range(11, 17)},
    ("west", "house"): {*range(6), 9, *range(18, 22)},
}
SEGMENTS = {
    "all": lambda stratum: True,
    "region=north": lambda stratum: stratum[0] == "north",
    "region=south": lambda stratum: stratum[0] == "south",
    "category=house": lambda stratum: stratum[1] == "house",
    "coast=False": lambda stratum: stratum[0] != "north",
    "region=north|category=house": lambda stratum: stratum == ("north", "house"),
}
TABLE = {2019: {"north": 3, "south": 1}, 2021: {"north": 1, "south": 0, "west": 1}}


def label(quarter):
    return f"{quarter // 4}-Q{quarter % 4 + 1}"


def make_sales():
    chance, rows = np.random.default_rng(7), []
    for place, ((region, category), gaps) in enumerate(GAPS.items(), start=1):
        for quarter in QUARTERS:
            count = quarter % 2 if quarter - 2018 * 4 in gaps else chance.integers(4, 12)
            for _ in range(count):
                size = chance.uniform(40, 90)
                trend = place * (quarter - QUARTERS[0]) / 200 + chance.normal(0, 0.08)
                price = round(1000 * place * size * np.exp(trend))
                rows.append((region, category, region == "north", quarter, size, price))
    sales = pd.DataFrame(
        rows, columns=["region", "category", "coast", "quarter", "area_sqm", "price"]
    )
    dates = [f"{quarter // 4}-{quarter % 4 * 3 + 1:02}-15" for quarter in sales.quarter]
    return sales.assign(date=dates, market="moving", appraised_value=sales.area_sqm)


SALES = make_sales()
PER_SQM = (SALES.price / SALES.area_sqm).groupby([SALES.region, SALES.category, SALES.quarter])
CELLS = PER_SQM.agg(["mean", "sem", "size"]).query("size >= 3")
VALUES = SALES.price.groupby([SALES.region, SALES.category, SALES.quarter // 4]).sum()


def by_plain_python(means=CELLS["mean"], fixed=None):
    own = {stratum: means[stratum].to_dict() for stratum in GAPS}
    sales = {((region, kind), year): value for (region, kind, year), value in VALUES.items()}
    return aggregate(own, sales, SEGMENTS, fixed)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    work = tmp_path_factory.mktemp("aggregate")
    folder = work / "input"
    flat = SALES.assign(market="flat", price=SALES.area_sqm * SALES.region.map(len))
    one = SALES.query("region == 'south'").assign(market="one")
    twice = [
        SALES.assign(
            market="pairs", property_id=SALES.groupby(["region", "category"]).cumcount() % 9
        )
    ]
    twice[0]["property_id"] = twice[0].region + twice[0].category + twice[0].property_id.astype(str)
    write_csv(
        folder / "sales.csv", pd.concat([SALES, flat, one, *twice]).fillna("").to_dict("records")
    )
    rows = [
        {"Region": region.upper(), "year": year, "weight": weight}
        for year, weights in TABLE.items()
        for region, weight in weights.items()
    ]
    write_csv(
        folder / "reference" / "homes.csv", [*rows, {"Region": "Nord", "year": 2019, "weight": 1}]
    )
    write_csv(
        folder / "reference" / "suspensions.csv",
        [
            {"index_id": "suspended", "segment": "region=north", "from": label(at), "to": label(at)}
            for at in (QUARTERS[0], QUARTERS[10])
        ],
    )
    write_csv(
        folder / "reference" / "cpi.csv",
        [{"date": label(at), "value": 1.01 ** (at - QUARTERS[0])} for at in QUARTERS],
    )
    months = [(2019 + at // 12, at % 12 + 1) for at in range(35)]
    write_csv(
        folder / "reference" / "benchmarks.csv",
        [
            {
                "index_id": "strata",
                "segment": segment,
                "name": "Official",
                "date": f"{year}-{month:02}",
                "value": 50 + at**1.5,
            }
            for segment in ("", "region=nowhere")
            for at, (year, month) in enumerate(months)
        ],
    )
    write_csv(
        folder / "reference" / "holdings.csv",
        [{"property_id": "a", "index_id": "strata", "date": "2022-11-01", "value": 100}],
    )

    def index(index_id, market="moving", **keys):
        return {"id": index_id, "where": {"market": market}, "min_observations": 3, **keys}

    mean = {"method": "median", "statistic": "mean", "per": "sqm", "window": 1}
    strata = {"aggregate": {"strata": ["region", "category"]}}
    by = {"by": ["region", "category", "coast", ["region", "category"]]}
    hedonic = {"method": "hedonic", "numeric": ["ln(area_sqm)"]}
    indices = [
        index("strata", **mean, **strata, **by),
        index("year", **mean, **strata, **by, base=2019, deflator="cpi", seasonal_adjustment=True),
        index("suspended", **mean, **strata, **by, when_thin="carry", backtest=True),
        index("modelled", **mean, **strata, **by, when_thin="model"),
        index("flat", "flat", **mean, **strata, **by),
        index("one", "one", **mean, **strata),
        index("one_plain", "one", **mean),
        index("regions", **mean, by=["region"]),
        index("regions_2018", **mean, base=2018, trim={"columns": ["price"]}),
        index("table", **mean, aggregate={"strata": "region", "weights": "homes"}),
        index(
            "updated",
            **mean,
            aggregate={"strata": "region", "weights": "homes", "price_update": True},
        ),
        index("spar", method="spar", **strata, **by),
        index("pairs", "pairs", method="repeat_sales", **strata, **by),
        index("rolling", **hedonic, formula="rolling_time_dummy", **strata, **by),
        *(index(formula, **hedonic, formula=formula) for formula in ("time_dummy", "fisher")),
        index("chained", **hedonic, chained=True, base="2021-Q1"),
    ]
    write_config(folder, indices=textbook(indices))
    return build(work, as_of="2023-06-01")


def values_of(built, index_id, segment="all", column="index_value"):
    return built.series(index_id, segment)[column].dropna().to_dict()


@pytest.mark.parametrize("segment", SEGMENTS)
def test_values_follow_the_formulas_as_strata_start_late_vanish_and_return(built, segment):
    expected = {label(at): value for at, value in by_plain_python()[0][segment].items()}

    assert values_of(built, "strata", segment) == pytest.approx(expected, rel=1e-10)


def test_weights_statuses_and_imputed_shares(built):
    weights = by_plain_python()[1]
    found = built.rows("select year, stratum, weight from index_weights where index_id = 'strata'")
    headline, south = built.series("strata"), built.series("strata", "region=south")

    assert {row[:2]: row[2] for row in found} == pytest.approx(
        {
            (year, f"region={region}|category={kind}"): weight
            for year, own in weights.items()
            for (region, kind), weight in own.items()
        }
    )
    share = weights[2019]["south", "flat"] / sum(weights[2019].values())
    assert headline.imputed_share["2019-Q2"] == pytest.approx(share)
    assert list(headline.status[["2019-Q2", "2020-Q2"]]) == ["ok", "suppressed"]
    assert list(south.loc["2019-Q2", ["status", "imputed_share", "quality"]]) == [
        "imputed",
        1,
        "poor",
    ]
    assert set(south.status["2022-Q1":"2022-Q4"]) == {"suppressed"}


def test_flat_strata_give_100_and_one_stratum_gives_itself(built):
    flat = built.frame("select index_value from index_values where index_id = 'flat'").dropna()

    assert len(flat) > 150
    assert list(flat.index_value) == pytest.approx([100] * len(flat), abs=1e-9)
    for column in ("index_value", "standard_error", "change_year_standard_error", "ci_low"):
        plain = values_of(built, "one_plain", column=column)
        assert values_of(built, "one", column=column) == pytest.approx(plain, rel=1e-6, abs=1e-9)


def test_a_table_gives_the_weights_of_its_latest_year_or_else_its_earliest(built):
    north, south = (values_of(built, "regions", f"region={name}") for name in ("north", "south"))
    found = values_of(built, "table")
    query = "select stratum, weight from index_weights where index_id = ? and year = 2022"

    assert found["2018-Q4"] == pytest.approx(0.75 * north["2018-Q4"] + 0.25 * south["2018-Q4"])
    assert dict(built.rows(query, "table")) == {"region=north": 1, "region=west": 1}
    mean = np.mean([north[f"2021-Q{quarter}"] for quarter in range(1, 5)])
    assert dict(built.rows(query, "updated"))["region=north"] == pytest.approx(
        north["2021-Q4"] / mean
    )
    assert "20% of the weight of 2019 is on strata that never have a value" in built.log
    assert "such as region=west in 2019" in built.log


@pytest.fixture(scope="module")
def effects():
    """What each cell's standard error does to each segment's logs, by finite differences."""
    found, weights = by_plain_python()
    rows = {name: [] for name in SEGMENTS}
    for cell, (mean, error, _) in CELLS.iterrows():
        means = CELLS["mean"].copy()
        means[cell] *= 1 + 1e-7
        for name, values in by_plain_python(means, weights)[0].items():
            moved = np.log(pd.Series(values) / pd.Series(found[name]))
            rows[name].append(moved * 1e7 * error / mean)
    return {name: pd.DataFrame(listed).rename(columns=label) for name, listed in rows.items()}


@pytest.mark.parametrize("segment", SEGMENTS)
def test_errors_are_those_of_the_delta_method(built, effects, segment):
    own, series = effects[segment], built.series("strata", segment)
    own = own.reindex(columns=series.index)
    in_base = series.index_value[series.index.str.startswith("2019")].dropna()
    base = own[in_base.index] @ (in_base / in_base.sum())

    for found, expected in (
        (series.standard_error, own),
        (series.change_standard_error, own.diff(axis=1)),
        (series.change_year_standard_error, own.diff(4, axis=1)),
        (built.series("year", segment).standard_error, own.sub(base, axis=0)),
    ):
        sizes = np.sqrt((expected**2).sum(min_count=1)).dropna().to_dict()
        assert sizes
        assert found.dropna().to_dict() == pytest.approx(sizes, rel=1e-4, abs=1e-8)


def test_a_revaluation_has_the_error_of_its_own_change(built, effects):
    [(period, value, high)] = built.rows(
        "select period, estimated_value, ci_high from revaluations"
    )
    error = sqrt(((effects["all"]["2023-Q1"] - effects["all"]["2022-Q4"]) ** 2).sum())
    # Welch's degrees of freedom, from the cells behind the value of 2022-Q4: each stratum's own
    # and its first, by that year's weights.
    cells = [
        (weight, own.loc[quarter])
        for stratum, weight in by_plain_python()[1][2022].items()
        if 2022 * 4 + 3 in (own := CELLS.loc[stratum]).index
        for quarter in (own.index[0], 2022 * 4 + 3)
    ]
    variances = np.array([(weight * cell["sem"] / cell["mean"]) ** 2 for weight, cell in cells])
    freedom = variances.sum() ** 2 / (variances**2 / [cell["size"] - 1 for _, cell in cells]).sum()

    assert period == "2023-Q1", "the last quarter is provisional"
    assert log(high / value) == pytest.approx(stats.t.ppf(0.975, freedom) * error, rel=1e-5)


def test_a_base_year_has_the_mean_100_and_keeps_the_changes(built):
    plain, year = built.series("strata"), built.series("year")
    in_base = slice("2019-Q1", "2019-Q4")
    series = dict(
        built.rows(
            "select index_id, base_period || coalesce(note, '') from index_series "
            "where segment = 'all'"
        )
    )

    expected = 100 * plain.index_value / plain.index_value[in_base].mean()
    assert year.index_value.to_numpy() == pytest.approx(expected.to_numpy(), nan_ok=True)
    assert year.index_value_real[in_base].mean() == pytest.approx(100)
    assert year.index_value_sa[in_base].mean() == pytest.approx(100, abs=1.5)
    assert series["year"] == "2019"
    assert "the mean of the 3 of 4 periods of 2018" in series["regions_2018"]
    typical = np.exp(np.log(SALES.price[SALES.quarter // 4 == 2019]).mean())
    assert year.average_price["2022-Q1"] == pytest.approx(typical * expected["2022-Q1"] / 100)


def test_suspensions_and_remedies(built):
    plain, north = built.series("strata", "region=north"), built.series("suspended", "region=north")
    modelled = built.series("modelled", "region=north|category=house")

    assert list(north.status[["2018-Q2", "2020-Q2", "2020-Q4"]]) == [
        "suppressed",
        "carried",
        "suppressed",
    ]
    assert north.index_value["2021-Q1"] == pytest.approx(
        100 * plain.index_value["2021-Q1"] / plain.index_value["2018-Q3"]
    )
    assert values_of(built, "suspended")["2020-Q4"] == values_of(built, "strata")["2020-Q4"]
    assert list(modelled.loc["2019-Q3", ["status", "imputed_share"]]) == ["modelled", 0]
    assert built.rows("select count(value) from index_quality where segment = 'all'") == [(3,)]


def test_a_stratums_contribution_is_its_part_of_the_change(built):
    found, weights = by_plain_python()
    quarter, stratum = 2021 * 4, ("north", "flat")
    change = found["all"][quarter] / found["all"][quarter - 1] - 1
    own = CELLS["mean"][*stratum, quarter] / CELLS["mean"][*stratum, quarter - 1] - 1
    part = own * weights[2021][stratum] / sum(weights[2021].values())

    assert built.rows(
        "select log_change from index_contributions where index_id = 'strata' and segment = 'all' "
        "and period = '2021-Q1' and factor = 'region=north|category=flat'"
    ) == [(pytest.approx(part * log(1 + change) / change),)]


@pytest.mark.parametrize("index_id", ["spar", "rolling", "pairs"])
def test_other_methods_aggregate_too(built, index_id):
    series, plain = built.series(index_id), built.series("strata")
    width = 0.5 if index_id == "pairs" else 0.05

    assert series.index_value["2023-Q1"] == pytest.approx(plain.index_value["2023-Q1"], rel=width)
    assert 0 < series.standard_error["2023-Q1"] < width


def test_a_changes_error_in_a_regression_is_that_of_statsmodels(built):
    import statsmodels.formula.api as smf

    fit = smf.ols("np.log(price) ~ 0 + C(quarter) + np.log(area_sqm)", SALES).fit()
    later, earlier = (f"C(quarter)[{2022 * 4 + back}]" for back in (0, -4))
    contrast = fit.t_test((fit.params.index == later) * 1.0 - (fit.params.index == earlier))

    found = built.series("time_dummy").loc["2022-Q1"]
    assert found.change_year_standard_error == pytest.approx(float(contrast.sd[0, 0]))
    half = stats.t.ppf(0.975, fit.df_resid) * found.standard_error
    assert log(found.ci_high / found.index_value) == pytest.approx(half)


def test_a_links_error_is_the_same_either_side_of_the_base(built):
    fixed, chained = built.series("fisher"), built.series("chained")

    assert chained.change_standard_error["2018-Q3"] == pytest.approx(
        fixed.standard_error["2018-Q3"]
    )
    assert chained.change_standard_error["2021-Q1"] == pytest.approx(
        chained.standard_error["2020-Q4"]
    )


def test_annual_averages_and_volumes(built):
    annual = built.frame(
        "from index_annual where index_id = 'strata' and segment = 'all'"
    ).set_index("year")
    values = built.series("strata").index_value
    volumes = built.frame("from sales_volumes where index_id = 'regions_2018' order by period")
    expected = SALES.groupby("quarter").price.agg(["size", "sum", "mean", "median"])

    assert list(annual.index_value.dropna().index) == [2019, 2021, 2022]
    ratio = values["2022-Q1":"2022-Q4"].mean() / values["2021-Q1":"2021-Q4"].mean()
    assert annual.change_pct[2022] == pytest.approx(100 * (ratio - 1))
    assert volumes.iloc[:, 3:7].to_numpy() == pytest.approx(expected.to_numpy())


def test_a_benchmark_is_averaged_to_whole_periods_and_compared(built):
    theirs = (50 + np.arange(33) ** 1.5).reshape(-1, 3).mean(axis=1)
    both = built.series("strata")["2019-Q1":"2021-Q3"].assign(theirs=theirs)[
        ["index_value", "theirs"]
    ]
    gaps = np.log(both.index_value / both.theirs).dropna()
    correlation = (both / both.shift(4)).corr().iloc[0, 1]

    [found] = built.rows("from index_comparisons")
    assert found[:4] == ("strata", "all", "Official", 10)
    assert found[4:6] == pytest.approx(((gaps - gaps.mean()).abs().mean(), correlation))
    assert "no value for the segment region=nowhere" in built.log
