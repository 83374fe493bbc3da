"""The key `places`, against least squares on every dummy."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import statsmodels.api as sm
from scipy import sparse
from scipy.sparse.linalg import lsmr
from threadpoolctl import threadpool_limits

from builds import build, load, textbook, write_config
from property_indices.common.errors import InputError
from property_indices.engine.places import nested_places
from property_indices.loading import segment_counts
from property_indices.methods.hedonic.design import Design
from property_indices.methods.hedonic.places import Places
from property_indices.methods.hedonic.regression import Regression

PLACES, YEARS, WINDOW = ["street", "town", "region"], range(2010, 2016), 3
INDEX = {"method": "hedonic", "frequency": "annual", "formula": "time_dummy", "places": PLACES}
INDEX |= {"numeric": ["ln(area_sqm)"], "categorical": ["category"], "base": 2010}
ROLLING = {"formula": "rolling_time_dummy", "window": WINDOW, "splice": "mean"}
STREET = "zebedee"

pytestmark = pytest.mark.slow


def market(size, street_count):
    """Towns share their streets' names, and regions their towns'. Sales move to dear streets."""
    draw = np.random.default_rng(3)
    year, region = draw.choice(YEARS, size), draw.choice(3, size, p=[0.6, 0.398, 0.002])
    town = np.minimum(draw.geometric(0.4, size), 12)
    street = (street_count * draw.random(size) ** (4 - 0.4 * (year - 2010))).astype(int)
    worth = draw.normal(0, 0.25, (3, 13, street_count))[region, town, street]
    sales = pd.DataFrame({"year": year, "area_sqm": draw.uniform(40, 200, size).round()})
    sales["category"] = draw.choice(["flat", "house"], size)
    sales["region"] = [f"r{one}" for one in region]
    for name, codes in ((STREET, street), ("town", town)):
        names = pd.Series([f"{name}{one}" for one in codes])
        sales[name.replace(STREET, "street")] = names.where(draw.random(size) > 0.05)
    worth += street / street_count + town / 20 + region / 3 + 0.2 * (sales.category == "house")
    worth += 0.8 * np.log(sales.area_sqm) + 0.05 * (year - 2010) + draw.normal(0, 0.08, size)
    return sales.assign(price=np.exp(8 + worth).round(), date=[f"{one}-06-15" for one in year])


def place_of(sales):
    place = pd.Series("elsewhere", sales.index)
    for at in (2, 1, 0):
        name = sales[PLACES[at]] + "|" * at
        for wider in PLACES[at + 1 :]:
            name += "/" + sales[wider].fillna("")
        place = name.where(name.map(name.value_counts()) >= 3, place)
    return place


def regressors(sales):
    numbers = pd.DataFrame({"area": np.log(sales.area_sqm), "house": sales.category == "house"})
    dummies = [pd.get_dummies(place_of(sales)), pd.get_dummies(sales.year, drop_first=True)]
    return pd.concat([numbers, *dummies], axis=1).astype(float)


def ols(sales):
    return sm.OLS(np.log(sales.price), regressors(sales)).fit()


def dummies_of(fit, years):
    return [0, *fit.params[list(years)[1:]]]


@pytest.fixture(autouse=True)
def one_thread():
    """More only slow matrices this small."""
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="module")
def sales():
    return market(1200, 40)


@pytest.fixture(scope="module")
def built(sales, tmp_path_factory):
    work = tmp_path_factory.mktemp("places")
    indices = {
        "pooled": {"by": "region", "backtest": True},
        "robust": {"standard_errors": "robust"},
        "huber": {"estimator": "huber"},
        "cut": {"outliers": {"residual": 2}},
        "rolling": ROLLING,
        "strata": ROLLING | {"aggregate": {"strata": "region"}},
        "fisher": {"formula": "fisher"},
        "only_places": {"numeric": [], "categorical": [], "cluster_by": "town"},
        "screened": {"screen": True, "where": {"market": "dirty"}},
        "lost": {"screen": True, "where": {"market": "lost"}},
        "towns": {"screen": True, "where": {"market": "lost"}, "places": PLACES[1:]},
    }
    listed = [
        INDEX | {"id": name, "where": {"market": "clean"}} | keys for name, keys in indices.items()
    ]
    write_config(work / "input", indices=textbook(listed))
    sales.assign(market="clean").to_csv(work / "input" / "clean.csv", index=False)
    lost = sales.assign(market="lost", street=sales.street.where(sales.year < 2014))
    lost.to_csv(work / "input" / "lost.csv", index=False)
    # A slip on a street of its own, and a street that has long been 20 times as dear as its town.
    slips = sales.head(5).assign(street=list("abcde"), price=sales.price * 20, record_id="slip")
    dear = sales.groupby("year").head(8).assign(street="dear", town="town1", region="r0")
    dear = dear.assign(price=(1e5 * dear.area_sqm**0.8).round(), record_id="dear")
    dirty = pd.concat([sales.assign(record_id="plain"), slips, dear], ignore_index=True)
    dirty = dirty.assign(market="dirty", record_id=dirty.record_id + dirty.index.astype(str))
    dirty.to_csv(work / "input" / "dirty.csv", index=False)
    return build(work)


def logs(built, index_id, segment="all"):
    return np.log(built.series(index_id, segment).index_value.to_numpy() / 100)


def test_a_time_dummy_and_its_errors_are_those_of_every_dummy(built, sales):
    for segment, own in (("all", sales), ("region=r1", sales[sales.region == "r1"])):
        fit = ols(own)
        assert logs(built, "pooled", segment) == pytest.approx(dummies_of(fit, YEARS), abs=1e-7)
        errors = built.series("pooled", segment).standard_error[1:]
        assert list(errors) == pytest.approx(list(fit.bse[list(YEARS[1:])]), rel=1e-6)
    fit = sm.OLS(np.log(sales.price), regressors(sales).drop(columns=["area", "house"])).fit()
    assert logs(built, "only_places") == pytest.approx(dummies_of(fit, YEARS), abs=1e-7)


def test_robust_errors_are_hc2(built, sales):
    fit, x = ols(sales), regressors(sales).to_numpy()
    weights = np.linalg.pinv(x)
    spare = 1 - (x * weights.T).sum(axis=1)
    variances = np.where(spare > 1e-6, fit.resid**2 / np.maximum(spare, 1e-6), fit.scale)
    expected = np.sqrt(weights[-5:] ** 2 @ variances)
    assert list(built.series("robust").standard_error[1:]) == pytest.approx(expected, rel=1e-6)


def test_huber_keeps_the_places_of_least_squares(built, sales):
    fit = sm.RLM(np.log(sales.price), regressors(sales)).fit(conv="coefs", tol=1e-7, maxiter=100)
    assert logs(built, "huber") == pytest.approx(dummies_of(fit, YEARS), abs=1e-5)


def test_outliers_are_cut_by_each_periods_places_and_then_count_for_none(built, sales):
    kept = []
    for _, own in sales.groupby("year"):
        fit = ols(own)
        spare = 1 - fit.get_influence().hat_matrix_diag
        kept.append(own[(spare < 1e-6) | (fit.resid**2 <= 4 * fit.scale * spare)])
    kept = pd.concat(kept)
    assert len(kept) < len(sales) - 20
    assert logs(built, "cut") == pytest.approx(dummies_of(ols(kept), YEARS), abs=1e-7)


def rolled(sales):
    """Each window sees only its own records, so no later one can revise it."""
    levels = dummies_of(ols(sales[sales.year.isin(YEARS[:WINDOW])]), YEARS[:WINDOW])
    for start in range(1, len(YEARS) - WINDOW + 1):
        years = YEARS[start : start + WINDOW]
        *earlier, last = dummies_of(ols(sales[sales.year.isin(years)]), years)
        levels.append(np.mean(levels[start:]) + last - np.mean(earlier))
    return np.array(levels)


def test_each_window_of_each_stratum_counts_its_own_records(built, sales):
    assert logs(built, "rolling") == pytest.approx(rolled(sales), abs=1e-7)
    moves = [np.exp(np.diff(rolled(sales[sales.region == one]))) for one in ("r0", "r1")]
    shares = built.frame("from index_weights where year > 2010 order by stratum, year").share
    expected = (shares.to_numpy().reshape(2, -1) * moves).sum(axis=0)
    assert np.exp(np.diff(logs(built, "strata"))) == pytest.approx(expected, rel=1e-7)


def test_fisher_compares_the_records_that_have_one_place_in_both_periods(built, sales):
    base, expected = sales[sales.year == 2010], [0.0]
    for year in YEARS[1:]:
        pair = base, sales[sales.year == year]
        gap, halves = ols(pair[1]).params - ols(base).params, []
        for own, other in (pair, pair[::-1]):
            x, theirs = regressors(own), set(place_of(other))
            street = own.street + "/" + own.town.fillna("") + "/" + own.region
            names = (street, own.town + "|/" + own.region, own.region + "||")
            there = pd.Series("elsewhere", own.index)
            for name in names[::-1]:
                there = name.where(name.isin(theirs), there)
            shared = x[(there == place_of(own)) & there.isin(theirs)]
            halves.append((shared.mean() * gap).sum())
        expected.append(np.mean(halves))
    assert logs(built, "fisher") == pytest.approx(expected, abs=1e-7)


def test_the_screen_sees_a_slip_on_a_new_street_and_keeps_a_dear_street(built):
    query = "select record_id from observation_audit where index_id = ? and reason = 'outlier'"
    left_out = [record_id.rstrip("0123456789") for [record_id] in built.rows(query, "screened")]
    assert left_out.count("slip") == 5
    assert "dear" not in left_out
    assert left_out.count("plain") <= 6


def test_a_place_that_the_input_stops_giving_is_dropped_from_every_period(built):
    assert logs(built, "lost") == pytest.approx(logs(built, "towns"), abs=0.002)
    query = "select variable, is_used, note from hedonic_screening where index_id = 'lost'"
    assert built.rows(query)[-2:] == [
        ("street", False, "street is dropped: it is blank from 2014 to 2015."),
        ("places", True, None),
    ]


def test_places_are_one_variable_and_no_street_is_named(built, sales):
    terms = "select distinct term from hedonic_coefficients where index_id = 'pooled' order by 1"
    assert built.rows(terms) == [("category=house",), ("intercept",), ("ln(area_sqm)",)]
    factors = "select distinct factor from index_contributions where index_id = 'pooled'"
    assert ("places",) in built.rows(factors)
    added = "select r_squared_added from hedonic_screening where index_id = ? and variable = ?"
    without = sm.OLS(
        np.log(sales.price), sm.add_constant(regressors(sales)[["area", "house", *YEARS[1:]]])
    )
    expected = ols(sales).rsquared - without.fit().rsquared
    assert built.rows(added, "pooled", "places") == [(pytest.approx(expected),)]
    current = built.output_dir / "current"
    for path in (*(current / "public").iterdir(), *current.glob("hedonic_*.csv")):
        assert STREET.encode() not in path.read_bytes(), path


def test_more_places_than_a_categorical_may_have_agree_with_sparse_least_squares():
    sales = market(150_000, 4000).sort_values("year", ignore_index=True)
    keys = np.arange(len(sales), dtype=np.uint64)
    levels = pa.concat_tables(
        pa.table(
            {"cell_key": keys, "field": [name] * len(keys), "value_key": sales[name].fillna("")}
        )
        for name in PLACES
    )
    means = np.log(sales[["price", "area_sqm"]].to_numpy())
    factors = [Places.of(nested_places(levels, PLACES, keys))]
    ones, none = np.ones(len(keys)), np.zeros((len(keys), 3))
    design = Design(keys, sales.year.to_numpy(), ones, means, none, {1: "area"}, factors)

    fit = Regression(design, 2010, 2015, is_pooled=True)

    places = sparse.csc_array((ones, (sales.index, pd.factorize(place_of(sales))[0])))
    others = np.column_stack([means[:, 1], pd.get_dummies(sales.year, drop_first=True)])
    matrix = sparse.hstack([places / np.sqrt(places.sum(axis=0)), others / 300])
    expected = lsmr(matrix, means[:, 0], atol=1e-13, btol=1e-13)[0][-6:] / 300
    assert len(fit.group_counts) == places.shape[1] > 10_000
    found = [
        fit.slopes[0],
        *(fit.period_contrast(2010, one) @ fit.coefficients for one in YEARS[1:]),
    ]
    assert found == pytest.approx(expected, abs=1e-8)


def test_too_many_places_and_a_place_named_twice_are_refused(tmp_path, sales, monkeypatch):
    sales.to_csv(tmp_path / "sales.csv", index=False)
    write_config(tmp_path, indices=[INDEX | {"id": "a", "categorical": "town"}])
    with pytest.raises(InputError, match="places: 'town' is named twice"):
        load(tmp_path)
    count = (sales.groupby(PLACES, dropna=False).size() >= 3).sum()
    monkeypatch.setattr(segment_counts, "_MOST_PLACES", count - 1)
    write_config(tmp_path, indices=[INDEX | {"id": "a"}])
    with pytest.raises(InputError, match=f"places: the input has {count} places"):
        load(tmp_path)
