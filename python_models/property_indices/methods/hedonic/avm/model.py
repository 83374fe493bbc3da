"""What a home would fetch, in logs: a plain fit, the nearest sales, and trees on what they miss."""

from dataclasses import dataclass, fields
from functools import partial
from typing import Any, Self

import numpy as np
from scipy.linalg import solveh_banded
from scipy.spatial import KDTree

from property_indices.engine.arrays import Flags, Floats, Integers
from property_indices.engine.trees import FOLDS, each_fold, grow

# The fold of a home that is none of the sales. Its models learn from them all.
UNSOLD = FOLDS
# The trees learn from this many of the latest sales.
MOST_LEARNT = 100_000
_NEIGHBOURS = 16
_SWEEPS = 4
# A level's effect is shrunk as if it had this many more sales, at no premium.
_PRIOR_SALES = 2
# The variance of one price, over that of the market's move in a month.
_STIFFNESS = 30
MANY_LEVELS = 100


@dataclass(frozen=True)
class Homes:
    """Sales, the latest first, or holdings. A number or a point that is not known is NaN."""

    folds: Integers
    # Before the period that homes are valued in.
    periods_ago: Integers
    numbers: Floats
    # A column of codes for each label. 0 is a blank, and 1 a level that no sale has.
    levels: Integers
    # Kilometres east and north.
    points: Floats

    def __getitem__(self, rows: Any) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    @property
    def blanks(self) -> Flags:
        """A column for each number, each label and the point."""
        return np.column_stack(
            [np.isnan(self.numbers), self.levels == 0, np.isnan(self.points[:, 0])]
        )

    def blanked(self, blanks: Flags) -> Self:
        numbers, levels, points = np.split(blanks, [self.numbers.shape[1], -1], axis=1)
        return type(self)(
            self.folds,
            self.periods_ago,
            np.where(numbers, np.nan, self.numbers),
            np.where(levels, 0, self.levels),
            np.where(points, np.nan, self.points),
        )


def _trend(periods: Integers, values: Floats, length: int, months: int) -> Floats:
    """Each period's mean, drawn towards its neighbours' as far as it has few values."""
    band = np.outer([-1, 2], np.full(length, _STIFFNESS / months))
    band[1, [0, -1]] /= 2
    band[1] += np.bincount(periods, minlength=length)
    trend: Floats = solveh_banded(band, np.bincount(periods, values, length))
    return trend


class _Fit:
    """A trend, slopes and an effect for each level, with what those miss in the nearest sales."""

    def __init__(
        self, sales: Homes, log_prices: Floats, shape: Homes, scales: Floats, months: int
    ) -> None:
        """`shape` has every period and level that the fit will be asked about."""
        self._centre, self._scale = scales
        design = self._standardised(sales)
        # No BLAS on the rows: its sums depend on the number of cores.
        products = np.einsum("ij,ik->jk", design, design) + np.eye(design.shape[1])
        self._slopes, self._trend = np.zeros(len(products)), np.zeros(shape.periods_ago.max() + 2)
        self._counts = [
            np.bincount(own, minlength=every.max() + 2)
            for own, every in zip(sales.levels.T, shape.levels.T, strict=True)
        ]
        self._effects = [np.zeros(len(counts)) for counts in self._counts]

        misses = log_prices.copy()
        for sweep in range(_SWEEPS):
            misses += self._trend[sales.periods_ago]
            self._trend = _trend(sales.periods_ago, misses, len(self._trend), months)
            misses -= self._trend[sales.periods_ago]
            step = np.linalg.solve(products, np.einsum("ij,i", design, misses))
            self._slopes += step
            misses -= np.einsum("ij,j", design, step)
            for codes, counts, effects in zip(
                sales.levels.T, self._counts, self._effects, strict=True
            ):
                misses += effects[codes]
                effects[:] = np.bincount(codes, misses, len(counts)) / (counts + _PRIOR_SALES)
                misses -= effects[codes]
            if sweep:
                # From here on, a price that is far out counts as one that is less so.
                misses = np.clip(misses, -(far := 4 * np.median(abs(misses))), far)
        is_placed = ~np.isnan(sales.points[:, 0])
        self._misses = misses[is_placed]
        self._map = KDTree(sales.points[is_placed]) if is_placed.sum() > _NEIGHBOURS else None

    def _standardised(self, homes: Homes) -> Floats:
        scores: Floats = np.nan_to_num((homes.numbers - self._centre) / self._scale).clip(-4, 4)
        return scores

    def describe(self, homes: Homes) -> Floats:
        """Its own guess at each price, and then what it can tell the trees."""
        levels = list(zip(homes.levels.T, self._effects, self._counts, strict=True))
        effects = [effects[codes] for codes, effects, _ in levels]
        structure = np.einsum("ij,j", self._standardised(homes), self._slopes)
        nearby = np.full((len(homes.folds), 3 if self._map else 0), np.nan)
        if self._map and (is_placed := ~np.isnan(homes.points[:, 0])).any():
            km, nearest = self._map.query(homes.points[is_placed], _NEIGHBOURS)
            misses, weights = self._misses[nearest], 1 / (np.arange(_NEIGHBOURS) + 4)
            mean = np.einsum("ij,j", misses, weights / weights.sum())
            nearby[is_placed] = np.column_stack([mean, misses.std(1), km[:, -1]])
        place = sum(effects, np.nansum(nearby[:, :1], 1))
        guess = self._trend[homes.periods_ago] + structure + place
        counts = [counts[codes] for codes, _, counts in levels if len(counts) > MANY_LEVELS]
        return np.column_stack([guess, structure, place, nearby, *effects, *counts])


class Model:
    """No home is valued by a part that has seen a sale of its fold."""

    def __init__(self, sales: Homes, log_prices: Floats, months: int) -> None:
        tamed = [np.clip(one, *np.nanquantile(one, [0.005, 0.995])) for one in sales.numbers.T]
        scales = np.array([list(map(np.nanmean, tamed)), [np.nanstd(one) + 1e-9 for one in tamed]])

        def fit(fold: int) -> _Fit:
            others = sales.folds != fold
            return _Fit(sales[others], log_prices[others], sales, scales, months)

        self._fits = each_fold(fit, UNSOLD + 1)
        self._is_few = sales.levels.max(0) < MANY_LEVELS
        sales, log_prices = sales[:MOST_LEARNT], log_prices[:MOST_LEARNT]
        guesses, features = self._described(sales)
        misses = log_prices - guesses
        typical = float(np.median(abs(misses))) + 1e-6
        # Few sales bear only small corrections.
        rate = min(0.1, np.sqrt(len(misses)) / 1000)
        grown = partial(
            grow,
            features,
            folds=sales.folds,
            categorical_count=int(self._is_few.sum()),
            model_count=UNSOLD + 1,
            learning_rate=rate,
        )
        self._trees = grown(misses, objective="huber", alpha=2 * typical)
        held_out = guesses + self._trees.predict(features, sales.folds)
        # The first trend has in it what the fit didn't know of each period's mix.
        left, length = (
            np.clip(log_prices - held_out, -4 * typical, 4 * typical),
            sales.periods_ago.max() + 2,
        )
        others = (sales.folds != fold for fold in range(UNSOLD + 1))
        self._trends = np.array(
            [_trend(sales.periods_ago[of], left[of], length, months) for of in others]
        )
        held_out += self._trends[sales.folds, sales.periods_ago]
        sizes = np.clip(abs(log_prices - held_out), typical / 100, 8 * typical)
        self._spreads = grown(
            sizes, objective="gamma", num_iterations=40, num_leaves=8, min_data_in_leaf=100
        )
        # All values share the error of the last period's level. This is its 95% margin.
        self.margin = (
            1.96 * left.std() / np.sqrt((sales.periods_ago == 0).sum() + _STIFFNESS / months)
        )
        # For each of the latest sales, what `value` gives.
        self.held_out = held_out, self._spreads.predict(features, sales.folds)

    def value(self, homes: Homes) -> tuple[Floats, Floats]:
        """ln(price) in the last period, and the mean size of its error among like homes."""
        guesses, features = self._described(homes)
        misses = self._trees.predict(features, homes.folds) + self._trends[homes.folds, 0]
        return guesses + misses, self._spreads.predict(features, homes.folds)

    def _described(self, homes: Homes) -> tuple[Floats, Floats]:
        order = np.argsort(homes.folds, kind="stable")
        parts = each_fold(lambda at: self._fits[at].describe(homes[homes.folds == at]), UNSOLD + 1)
        told = np.concatenate(parts)[np.argsort(order)]
        own = homes.numbers, homes.points, homes.periods_ago, homes.levels[:, self._is_few]
        return told[:, 0], np.column_stack([told[:, 1:], *own])
