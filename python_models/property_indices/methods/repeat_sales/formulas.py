"""The three estimators. Z has -1 in a pair's first period and +1 in its second."""

from dataclasses import dataclass, replace

import numpy as np

from property_indices.engine.arrays import FULL_LEVERAGE, Floats
from property_indices.methods.repeat_sales.pairs import FIRST_PRICE, LOG_RATIO, SECOND_PRICE, Pairs

# A fitted variance of a log ratio that is smaller than this is a zero, but for rounding.
_LEAST_VARIANCE = 1e-12


@dataclass(frozen=True)
class Fit:
    """A value for each of the estimator's periods."""

    log_index: Floats
    # Of `log_index`. None if the pairs leave no degree of freedom.
    covariance: Floats | None
    note: str | None = None
    # What each cluster's residuals do to `log_index`, and the covariance from the pairs in none.
    clusters: tuple[Floats, Floats] | None = None


class Estimator:
    """Fits to pairs that are all linked to the base."""

    def __init__(self, pairs: Pairs, base: int, *, is_robust: bool) -> None:
        self.periods = np.union1d(pairs.first, pairs.second)
        self._pairs, self._is_robust = pairs, is_robust
        self._first = np.searchsorted(self.periods, pairs.first)
        self._second = np.searchsorted(self.periods, pairs.second)
        self._is_base = self.periods == base
        self._unweighted = np.ones(len(pairs.counts))
        self.degrees_of_freedom = float(pairs.counts.sum()) - (len(self.periods) - 1)

    def fitted(self, log_index: Floats) -> Floats:
        """Each group's log ratio."""
        fitted: Floats = log_index[self._second] - log_index[self._first]
        return fitted

    def bmn(self) -> Fit:
        """Bailey, Muth and Nourse: least squares of the log ratios on Z."""
        return self._geometric(self._unweighted)

    def case_shiller(self) -> Fit:
        """The same, weighted by the variance that a line in the gap gives each pair."""
        pairs, unweighted = self._pairs, self.bmn()
        squares = self._squares_of_log_ratios(unweighted.log_index)
        line = np.column_stack([np.ones(len(squares)), pairs.second - pairs.first])
        roots = np.sqrt(pairs.counts)
        coefficients, _, rank, _ = np.linalg.lstsq(line * roots[:, None], squares / roots)
        variances = line @ coefficients
        # A negative slope counts as zero, and so gives every pair the same weight.
        if rank < 2 or coefficients[1] < _LEAST_VARIANCE:
            note = "The formula is bmn, since the pairs' variance doesn't rise with their gap."
            return replace(unweighted, note=note)
        if variances.min() < _LEAST_VARIANCE:
            note = "The formula is bmn, since case_shiller's fitted variances are not all positive."
            return replace(unweighted, note=note)
        return self._geometric(1 / variances)

    def arithmetic(self) -> Fit:
        """Shiller's value-weighted index: deflators that level the prices, with Z as instrument."""
        pairs, prices = self._pairs, [FIRST_PRICE, SECOND_PRICE]
        normal = self._products(*(pairs.counts * pairs.means[:, price] for price in prices))
        inverse = self._inverse(normal)
        deflators = self._is_base - inverse @ normal @ self._is_base
        form = np.column_stack([-deflators[self._first], deflators[self._second]])
        misses = (form * pairs.means[:, prices]).sum(axis=1)
        squares = pairs.counts * misses**2
        squares += np.einsum("gi,gij,gj->g", form, pairs.comoments[:, prices][:, :, prices], form)
        inverse /= deflators[:, None]
        squares = np.maximum(squares, 0)
        return self._fit(-np.log(deflators), inverse, self._unweighted, misses, squares)

    def _geometric(self, weights: Floats) -> Fit:
        totals, size = weights * self._pairs.counts, len(self.periods)
        inverse = self._inverse(self._products(totals, totals))
        changes = totals * self._pairs.means[:, LOG_RATIO]
        log_index = inverse @ (
            np.bincount(self._second, changes, size) - np.bincount(self._first, changes, size)
        )
        squares = weights * self._squares_of_log_ratios(log_index)
        misses = self._pairs.means[:, LOG_RATIO] - self.fitted(log_index)
        return self._fit(log_index, inverse, weights, misses, squares)

    def _squares_of_log_ratios(self, log_index: Floats) -> Floats:
        """Each group's sum of squared residuals."""
        pairs = self._pairs
        misses = pairs.means[:, LOG_RATIO] - self.fitted(log_index)
        squares: Floats = pairs.counts * misses**2 + pairs.comoments[:, LOG_RATIO, LOG_RATIO]
        return squares

    def _fit(
        self, log_index: Floats, inverse: Floats, weights: Floats, misses: Floats, squares: Floats
    ) -> Fit:
        """With the sandwich, from each group's mean residual and weighted sum of their squares."""
        pairs, freedom = self._pairs, self.degrees_of_freedom
        if freedom < 1:
            return Fit(log_index, None)
        scatter = pairs.counts * squares.sum() / freedom
        if self._is_robust:
            # A pair that alone links a period is fitted exactly. It keeps the common variance.
            leverages = self._leverages(weights)
            np.divide(squares, 1 - leverages, out=scatter, where=leverages < FULL_LEVERAGE)

        def sandwich(variances: Floats) -> Floats:
            return inverse @ self._products(variances, variances) @ inverse.T

        has = pairs.clusters != 0
        keys, clusters = np.unique(pairs.clusters[has], return_inverse=True)
        totals = (weights * pairs.counts * misses)[has] * np.sqrt(
            (pairs.counts.sum() - 1) / freedom
        )
        scores = np.zeros((len(self.periods), len(keys)))
        np.add.at(scores, (self._second[has], clusters), totals)
        np.add.at(scores, (self._first[has], clusters), -totals)
        covariance = sandwich(weights * scatter)
        rest = sandwich(weights * scatter * ~has) if has.any() else covariance
        return Fit(log_index, covariance, clusters=(inverse @ scores, rest))

    def _leverages(self, weights: Floats) -> Floats:
        totals, first, second = weights * self._pairs.counts, self._first, self._second
        inverse = self._inverse(self._products(totals, totals))
        spread = inverse[first, first] + inverse[second, second] - 2 * inverse[first, second]
        leverages: Floats = weights * spread
        return leverages

    def _products(self, at_first: Floats, at_second: Floats) -> Floats:
        """Z'X, where a group's rows of X sum to -`at_first` and +`at_second` in its periods."""
        products = np.zeros((len(self.periods), len(self.periods)))
        for rows, sign in ((self._first, -1), (self._second, 1)):
            np.add.at(products, (rows, self._first), -sign * at_first)
            np.add.at(products, (rows, self._second), sign * at_second)
        return products

    def _inverse(self, normal: Floats) -> Floats:
        """The inverse without the base's row and column, which are left as zeros."""
        free = np.ix_(~self._is_base, ~self._is_base)
        inverse = np.zeros_like(normal)
        inverse[free] = np.linalg.inv(normal[free])
        return inverse
