"""Learn the part of ln(price) that is the property's, and not the period's."""

from dataclasses import dataclass

import numpy as np

from property_indices.engine.arrays import Floats, Integers
from property_indices.engine.trees import Trees, grow


@dataclass(frozen=True)
class Records:
    periods: Integers
    folds: Integers
    log_prices: Floats
    # A column for each variable. The categorical ones come last, as codes.
    features: Floats


@dataclass(frozen=True)
class Quality:
    trees: Trees
    # Trees shrink their predictions, which leaves some of the mix in the index. This undoes that.
    stretch: float = 1.0

    def of(self, records: Records) -> Floats:
        return self.stretch * self.trees.predict(records.features, records.folds)


def learn(sample: Records, categorical_count: int, rounds: int) -> Quality:
    """The first trend is the mean price, which has the mix in it. Each round takes more out."""
    places = np.unique(sample.periods, return_inverse=True)[1]

    def detrended(values: Floats) -> Floats:
        centred: Floats = values - (np.bincount(places, values) / np.bincount(places))[places]
        return centred

    targets = within = detrended(sample.log_prices)
    for _ in range(rounds):
        trees = grow(sample.features, targets, sample.folds, categorical_count)
        qualities = trees.predict(sample.features, sample.folds)
        # The slope of price on quality within periods, which no error in the trend can reach.
        spread = detrended(qualities)
        stretch = float(np.clip(spread @ within / max(float(spread @ spread), 1e-12), 0, 2))
        targets = stretch * qualities + within - stretch * spread
    return Quality(trees, stretch)
