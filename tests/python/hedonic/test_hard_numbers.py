"""Wild values, large offsets and nearly collinear variables, in one build."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from builds import build, textbook, write_config

YEARS = [2020, 2021, 2022, 2023]
CHANGED = 2021
TWO_PERIOD = ["fisher", "laspeyres", "paasche", "characteristics", "repricing"]
DRAWS = 12
HARD = {
    "offset": (["stamp"], "age"),
    "cubic": (["old", "old_2", "old_3"], "age + I(age**2) + I(age**3)"),
    "short_cubic": (["new", "new_2", "new_3"], "young + I(young**2) + I(young**3)"),
    "aliased": (["stamp", "age"], "age"),
}


def market(random, size=80):
    year = np.repeat(YEARS, size)
    sales = pd.DataFrame({"year": year, "community": random.choice(list("ABC"), len(year))})
    sales["area_sqm"] = random.uniform(40, 300, len(year)).round(1)
    sales["age"] = random.integers(0, 40 + 15 * (year - 2020))
    # Constant in 2022, so that only some of the base's rows compare with that year's.
    sales["baths"] = np.where(year == 2022, 2, random.integers(1, 4, len(year)))
    quality = 0.9 * np.log(sales.area_sqm) + 0.1 * sales.baths + 0.2 * (sales.community == "B")
    quality += -0.01 * sales.age + 3e-6 * (sales.age - 40) ** 3
    sales["price"] = np.exp(9 + quality + 0.1 * (year - 2020) + random.normal(0, 0.05, len(year)))
    return sales.astype({"age": float, "baths": float}).round({"price": 0})


def disturbed(random, sales, draw):
    """The same market, with wild values or other rows in one year."""
    sales = sales.copy()
    rows = sales.index[sales.year == CHANGED]
    column = ["age", "baths", "area_sqm", "price"][draw % 4]
    chosen = random.choice(rows, random.choice([1, 1, 3, len(rows)]), replace=False)
    sales.loc[chosen, column] *= 10.0 ** random.integers(3, 9 if column == "price" else 14)
    if draw % 3 == 0:
        sales.loc[rows[:20], "community"] = "Z"
    return sales.drop(random.choice(rows, random.choice([0, 10, 70]), replace=False))


def terrace():
    """Homes of nearly one size, the larger 4% dearer by chance. 2021 has other homes."""
    alike = [(100 + n % 2 / 5, 1 + n % 2 / 25) for n in range(12)]
    others = [(110 + 2 * n, 1.1 + n / 50) for n in range(12)]
    return pd.DataFrame(
        {"year": year, "community": "A", "area_sqm": area, "price": 1e5 * level * worth}
        for year, level, homes in [(2020, 1, alike), (2021, 1.1, others), (2022, 1.2, alike)]
        for area, worth in homes
    )


@pytest.fixture(scope="module")
def sales():
    sales = market(np.random.default_rng(3))
    sales["young"] = sales.age // 3
    sales["stamp"] = 1e11 + sales.age
    for name, built in (("old", 2020 - sales.age), ("new", 2020 - sales.young)):
        sales[[name, f"{name}_2", f"{name}_3"]] = np.column_stack([built, built**2, built**3])
    return sales


@pytest.fixture(scope="module")
def built(sales, tmp_path_factory):
    work, random = tmp_path_factory.mktemp("hard"), np.random.default_rng(11)
    common = {"method": "hedonic", "frequency": "annual", "categorical": ["community"]}
    indices = [
        common
        | {"id": f"{formula}_{errors}", "formula": formula, "standard_errors": errors}
        | {"numeric": ["ln(area_sqm)", "age", "baths"], "where": {"market": "drawn"}}
        | {"by": ["region"]}
        for formula in TWO_PERIOD
        for errors in (["classical", "robust"] if formula == "fisher" else ["classical"])
    ]
    indices += [
        common
        | {"id": f"{name}_{formula}", "formula": formula, "where": {"market": "hard"}}
        | {"numeric": ["ln(area_sqm)", *terms]}
        for name, (terms, _) in HARD.items()
        for formula in ("fisher", "time_dummy")
    ]
    indices.append(
        common | {"id": "a_slip", "numeric": ["age", "old"], "where": {"market": "slip"}}
    )
    indices += [
        common
        | {"id": f"terrace_{formula}", "formula": formula, "where": {"market": "terrace"}}
        | {"numeric": ["ln(area_sqm)"], "screen": True, "min_observations": 10}
        for formula in ("fisher", "paasche", "repricing")
    ]
    indices.append(indices[-3] | {"id": "terrace_unscreened", "screen": False})
    write_config(work / "input", indices=textbook(indices))
    slip = sales.copy()
    slip.loc[100, "age"], slip.loc[[90, 95], "old"], slip.loc[110, "age"] = 999999999999, 0, 1e200
    draws = [disturbed(random, sales, draw).assign(region=f"r{draw}") for draw in range(DRAWS)]
    drawn = pd.concat([sales.assign(region="clean"), *draws])
    markets = {"drawn": drawn, "hard": sales, "slip": slip, "terrace": terrace()}
    for name, rows in markets.items():
        rows = rows.assign(market=name, date=rows.year.astype(str) + "-06-15")
        rows.to_csv(work / "input" / f"{name}.csv", index=False)
    return build(work)


@pytest.mark.parametrize(
    "index_id", [*(f"{name}_classical" for name in TWO_PERIOD), "fisher_robust"]
)
def test_the_rows_of_one_period_change_no_other_periods_value(built, index_id):
    def others(region):
        series = built.series(index_id, f"region={region}").drop(str(CHANGED))
        return series[["index_value", "standard_error"]].to_numpy()

    clean = others("clean")

    assert clean.shape == (3, 2) and not np.isnan(clean).any()
    for draw in range(DRAWS):
        assert others(f"r{draw}") == pytest.approx(clean, rel=1e-10), draw


@pytest.mark.parametrize("name", HARD)
def test_hard_variables_give_what_statsmodels_gives_on_their_centred_form(built, sales, name):
    formula = f"np.log(price) ~ np.log(area_sqm) + community + {HARD[name][1]}"
    years = [sales[sales.year == year] for year in YEARS]
    fits = [smf.ols(formula, own).fit() for own in years]
    fisher = [
        np.mean([(fit.predict(rows) - fits[0].predict(rows)).mean() for rows in (years[0], own)])
        for fit, own in zip(fits, years, strict=True)
    ]
    pooled = smf.ols(f"{formula} + C(year)", sales).fit()
    dummies = [0, *pooled.params.filter(like="C(year)")]
    # Thirteen years of a cubic are near the end of what doubles can tell apart.
    tolerance = 1e-3 if name == "short_cubic" else 1e-6

    for method, expected in (("fisher", fisher), ("time_dummy", dummies)):
        found = built.series(f"{name}_{method}").index_value.to_numpy()
        assert found == pytest.approx(100 * np.exp(expected), rel=tolerance), method


@pytest.mark.parametrize("formula", ["fisher", "paasche", "repricing"])
def test_a_few_like_homes_are_not_extrapolated_to_others(built, formula):
    values = built.series(f"terrace_{formula}").index_value

    assert values.to_numpy() == pytest.approx([100, np.nan, 120], nan_ok=True)


def test_with_no_screen_such_a_value_stands_and_is_poor_however_narrow_its_interval(built):
    _, far, near = built.series("terrace_unscreened").itertuples()

    assert far.ci_high < 1.05 * far.index_value
    assert (far.quality, near.quality) == ("poor", "good")
    assert "properties so unlike" in far.note
    assert pd.isna(near.note)


def test_a_warning_names_the_row_of_a_wild_value(built, sales):
    oldest = int(sales.age.max())

    assert (
        f"age is 999999999999 in slip.csv, line 102, where the rest reach only {oldest}."
        in built.log
    )
    assert "Index a_slip: old is 0 in slip.csv, line 92" in built.log
    assert " in hard.csv, line " not in built.log


def test_a_warning_names_a_variable_that_is_dropped(built):
    assert "Index aliased_fisher: age has no coefficient in 4 of its periods" in built.log
    assert "Index cubic_fisher: old" not in built.log
