"""The model of deviations, against dense algebra and planted truths."""

import numpy as np
import pytest

from property_indices.common.errors import InputError
from property_indices.definitions.catalogue import parse_definition
from property_indices.engine.local.deviations import Deviations
from property_indices.engine.local.nearness import Nearness
from property_indices.engine.local.readings import Readings


def cells(rng, paths, sales, noise=0.2):
    """Each zone is one group, with a level of its own."""
    counts = rng.poisson(sales, paths.shape)
    zones, periods = np.nonzero(counts)
    weights = counts[zones, periods] / noise**2
    values = paths[zones, periods] + zones + rng.normal(0, weights**-0.5)
    return Readings(zones, zones, periods, weights, values)


def rmse(found, truth):
    errors = found - truth
    return np.sqrt(np.mean((errors - errors[:, :1]) ** 2))


def test_paths_and_errors_are_the_gaussian_conditional_ones():
    rng, size, length = np.random.default_rng(0), 12, 9
    points = rng.uniform(0, 5, (size, 2))
    paths = np.outer(points[:, 0], np.arange(length)) / 100
    readings = cells(rng, paths, 3)
    # Two streets in each zone, one of which sells only late.
    readings = Readings(**vars(readings) | {"groups": 2 * readings.zones + (readings.periods > 5)})
    model = Deviations(readings, Nearness(points), length, 1)
    walk, time = model.walk, np.arange(length - 1)
    in_space = walk.share * np.exp(-np.linalg.norm(points - points[:, None], axis=2) / walk.range)
    np.fill_diagonal(in_space, walk.wildness)
    sums = np.tri(length, length - 1, -1)
    in_time = sums @ (walk.spread**2 * walk.persistence ** (4 * abs(time - time[:, None]))) @ sums.T
    prior, seen = np.kron(in_space, in_time), readings.zones * length + readings.periods
    noise = np.diag(1 / readings.weights) + 1e6 * (readings.groups == readings.groups[:, None])
    gain = prior[:, seen] @ np.linalg.inv(prior[np.ix_(seen, seen)] + noise)
    errors = np.sqrt(np.diag(prior - gain @ prior[seen])).reshape(size, length)

    assert model.paths().ravel() == pytest.approx(gain @ readings.values, abs=1e-4)
    found = np.sqrt([matrix.diagonal() for matrix in model.covariances()])
    assert found[:, 1:] == pytest.approx(errors[:, 1:], rel=0.05)


def test_zones_with_no_centre_learn_from_the_others_of_their_city():
    rng, city = np.random.default_rng(1), np.arange(120) % 6
    paths = np.outer(np.array([0, 2, -2, 1, -1, 0])[city], np.arange(20)) * 0.004
    readings, nowhere = cells(rng, paths, 1), np.full(120, np.nan)

    together, alone = (
        Deviations(readings, Nearness.of(nowhere, nowhere, groups), 20, 4).paths()
        for groups in (city[:, None], np.zeros((120, 0), int))
    )

    assert rmse(together, paths) < 0.75 * rmse(alone, paths)


def test_one_zone_may_crash_and_the_others_stay_calm():
    paths = np.zeros((30, 24))
    paths[0, 12:] = -0.4
    readings = cells(np.random.default_rng(2), paths, 25, noise=0.1)

    found = Deviations(readings, Nearness.in_groups(np.zeros((30, 0), int)), 24, 4).paths()

    assert found[0, 14] - found[0, 9] == pytest.approx(-0.4, abs=0.05)
    # A direct index has 0.028.
    assert rmse(found[1:], paths[1:]) < 0.02


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        ({"local": {}}, "give either column"),
        ({"local": {"column": "city", "grid_km": 1}}, "give either column"),
        ({"local": {"column": "property_id"}}, "is of each record"),
        ({"local": {"grid_km": 1, "within": "city"}}, "squares have their own centres"),
        ({"local": {"grid_km": 1}, "aggregate": {"strata": "city"}}, "an index of its own"),
        ({"local": {"grid_km": 1}, "method": "median"}, "local"),
    ],
)
def test_what_cant_be_modelled_is_refused(keys, told):
    with pytest.raises(InputError, match=told):
        parse_definition({"id": "a", "method": "hedonic"} | keys, "indices.yml")
