"""Learn the part of ln(price) that is the property's, and not the period's."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from os import cpu_count
from typing import Any, TypeVar

import numpy as np

from property_indices.engine.arrays import Floats, Integers

T = TypeVar("T")

FOLDS = 5
TREES = 150


@dataclass(frozen=True)
class Records:
    periods: Integers
    folds: Integers
    log_prices: Floats
    # A column for each variable. The categorical ones come last, as codes.
    features: Floats


@dataclass(frozen=True)
class Quality:
    """A model for each fold, fitted to the other folds."""

    models: list[Any]
    # Trees shrink their predictions, which leaves some of the mix in the index. This undoes that.
    stretch: float = 1.0

    def of(self, records: Records) -> Floats:
        qualities = np.zeros(len(records.folds))

        def score(fold: int) -> None:
            if (own := records.folds == fold).any():
                qualities[own] = self.models[fold].predict(records.features[own], num_threads=1)

        _each_fold(score)
        return self.stretch * qualities


def parameters(size: int) -> dict[str, Any]:
    """LightGBM's settings for a sample of this size. More records bear larger trees."""
    return {
        "learning_rate": 0.1,
        "num_leaves": int(np.clip(np.sqrt(size) / 4, 4, 63)),
        "min_data_in_leaf": 10,
        "min_data_per_group": 10,
        # Each model has one thread, so that no figure depends on the machine's cores.
        "num_threads": 1,
        "deterministic": True,
        "force_col_wise": True,
        "verbosity": -1,
    }


def learn(sample: Records, categorical_count: int, rounds: int) -> Quality:
    """The first trend is the mean price, which has the mix in it. Each round takes more out."""
    # Loading it takes time, and a system library, which only this method should ask for.
    import lightgbm

    width, settings = sample.features.shape[1], parameters(len(sample.folds))
    categorical = list(range(width - categorical_count, width))
    places = np.unique(sample.periods, return_inverse=True)[1]

    def detrended(values: Floats) -> Floats:
        centred: Floats = values - (np.bincount(places, values) / np.bincount(places))[places]
        return centred

    def fit(fold: int) -> Any:
        others = sample.folds != fold
        rows = lightgbm.Dataset(
            sample.features[others], targets[others], categorical_feature=categorical
        )
        return lightgbm.train(settings, rows, TREES)

    targets = within = detrended(sample.log_prices)
    for _ in range(rounds):
        models = _each_fold(fit)
        qualities = Quality(models).of(sample)
        # The slope of price on quality within periods, which no error in the trend can reach.
        spread = detrended(qualities)
        stretch = float(np.clip(spread @ within / max(float(spread @ spread), 1e-12), 0, 2))
        targets = stretch * qualities + within - stretch * spread
    return Quality(models, stretch)


def _each_fold(work: Callable[[int], T]) -> list[T]:
    with ThreadPoolExecutor(min(FOLDS, cpu_count() or 1)) as threads:
        return list(threads.map(work, range(FOLDS)))
