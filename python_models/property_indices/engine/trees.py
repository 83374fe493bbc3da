"""Gradient-boosted trees, with a model for each fold of the properties that never sees it."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib import import_module
from os import cpu_count
from typing import Any, TypeVar

import numpy as np

from property_indices.engine.arrays import Floats, Integers

T = TypeVar("T")

FOLDS = 5
TREES = 150
# With fewer records, trees find next to nothing.
FEWEST_RECORDS = 200


@dataclass(frozen=True)
class Trees:
    models: list[Any]

    def predict(self, features: Floats, folds: Integers) -> Floats:
        """Each row is scored by the model of its fold."""
        scores = np.zeros(len(folds))

        def score(fold: int) -> None:
            if (own := folds == fold).any():
                scores[own] = self.models[fold].predict(features[own], num_threads=1)

        each_fold(score, len(self.models))
        return scores


def require_learnable(key: str, columns: list[str]) -> None:
    """Check a definition whose `key` has trees learn from some columns."""
    for column in columns:
        if column in ("price", "price_per_sqm", "price_per_sqft", "date", "reported_date"):
            raise ValueError(f"'{column}' is no part of quality. Take it off the variables")
    try:
        import_module("lightgbm")
    except (ImportError, OSError) as error:
        raise ValueError(
            f"{key} needs LightGBM, which doesn't load: {error}. Install lightgbm, and the"
            " OpenMP library: libgomp1 on Debian, libomp with Homebrew"
        ) from None


def can_learn(folds: Integers) -> bool:
    """The fold with most records leaves the fewest to learn from. One id on them all fills it."""
    size = len(folds)
    return size >= FEWEST_RECORDS and size - np.bincount(folds).max() >= FEWEST_RECORDS // FOLDS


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


def grow(
    features: Floats,
    targets: Floats,
    folds: Integers,
    categorical_count: int = 0,
    model_count: int = FOLDS,
    **settings: Any,
) -> Trees:
    """The categorical features come last, as codes. A model beyond the folds learns from all."""
    # Loading it takes time, and a system library, which few builds need.
    import lightgbm

    width = features.shape[1]
    categorical = list(range(width - categorical_count, width))

    def fit(fold: int) -> Any:
        others = folds != fold
        rows = lightgbm.Dataset(features[others], targets[others], categorical_feature=categorical)
        return lightgbm.train(parameters(len(folds)) | settings, rows, TREES)

    return Trees(each_fold(fit, model_count))


def each_fold(work: Callable[[int], T], count: int) -> list[T]:
    with ThreadPoolExecutor(min(count, cpu_count() or 1)) as threads:
        return list(threads.map(work, range(count)))
