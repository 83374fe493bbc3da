import numpy as np
import pytest

from property_indices.engine.trees import FOLDS
from property_indices.methods.boosted.quality import Quality, Records, learn


def misses(built, index_id, segment="all"):
    series = built.series(index_id, segment)
    return (np.log(series.index_value / 100) - 0.05 * np.arange(8)).iloc[1:]


def test_it_sees_through_sales_that_drift_to_hot_spots(built):
    series = built.series("boosted")

    assert misses(built, "linear").mean() > 0.07
    assert abs(misses(built, "boosted").mean()) < 0.015
    assert abs(misses(built, "boosted", "city=north").mean()) < 0.025
    assert abs(misses(built, "boosted_sample").mean()) < 0.025
    assert abs(misses(built, "boosted_strata").mean()) < 0.03
    # Some 500 sales a year, which scatter by a little over the planted 0.1.
    assert series.standard_error.iloc[1:].to_numpy() == pytest.approx(0.11 * 250**-0.5, rel=0.15)


def test_every_record_is_scored_whatever_their_order(built):
    one, other = (built.series(name) for name in ("boosted_sample", "boosted_shuffled"))

    assert one.observations.sum() == 4000
    assert one.index_value.tolist() == other.index_value.tolist()


def test_too_few_records_give_no_unadjusted_index(built):
    series = built.series("boosted_few")

    assert len(series) == 8
    assert series.index_value.isna().all()
    assert series.note.str.contains("Too little to learn from").all()


def test_no_record_is_scored_by_trees_that_saw_it():
    random = np.random.default_rng(1)
    noise = random.normal(size=500)
    sample = Records(np.zeros(500, int), np.arange(500) % FOLDS, noise, random.random((500, 3)))
    trees = learn(sample, 0, 1).trees
    models = trees.models

    own = np.choose(sample.folds, [model.predict(sample.features) for model in models])
    others = np.choose((sample.folds + 1) % FOLDS, [one.predict(sample.features) for one in models])

    assert np.corrcoef(others, noise)[0, 1] > 0.5
    assert abs(np.corrcoef(own, noise)[0, 1]) < 0.15
    assert Quality(trees).of(sample) == pytest.approx(own)
