"""The index formulas: each gives the change in ln(index) between two periods."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import log

import numpy as np

from property_indices.engine.arrays import Floats
from property_indices.engine.series import Plan
from property_indices.methods.hedonic.definition import Hedonic, Splice
from property_indices.methods.hedonic.design import LOG_PRICE, Basket, Design, Linear
from property_indices.methods.hedonic.mix import Mix, shift, shift_through
from property_indices.methods.hedonic.regression import Regression
from property_indices.methods.hedonic.scatter import Scatter
from property_indices.methods.hedonic.support import RowFinder, Supports

# A change in ln(index) beyond this is an extrapolation gone wild, and soon overflows.
_LARGEST_CHANGE = 50
# The variance of a comparison of two single sales, in that of one sale.
_TWO_SALES = 2


@dataclass(frozen=True)
class Change:
    """A change in ln(index)."""

    estimate: Linear
    # The rest of the change in the mean of ln(price).
    mix: Mix
    # The same change by `laspeyres` and by `paasche`, where the formula gives them.
    parts: dict[str, float] = field(default_factory=dict)
    # The share of the two periods' rows that were compared.
    common_support: float | None = None
    # Of one regression's coefficients. Where it is given, `estimate` has no weights.
    contrast: Floats | None = None
    # It rests on a comparison that the screen would refuse.
    is_far_fetched: bool = False

    def then(self, link: "Change", sign: int) -> "Change":
        """This change followed by a link, forwards (1) or backwards (-1)."""
        shared = self.parts.keys() & link.parts.keys()
        parts = {name: self.parts[name] + sign * link.parts[name] for name in shared}
        estimate, mix = self.estimate + link.estimate * sign, self.mix + link.mix * sign
        is_far = self.is_far_fetched or link.is_far_fetched
        return Change(estimate, mix, parts, link.common_support, is_far_fetched=is_far)

    def plus(self, other: "Change", factor: float) -> "Change":
        """A sum of changes that are not links of one chain, so that no doubt cancels."""
        effects = self.mix.effects + factor * other.mix.effects
        mix = Mix(effects, self.mix.doubts + abs(factor) * other.mix.doubts)
        is_far = self.is_far_fetched or other.is_far_fetched
        return Change(self.estimate + other.estimate * factor, mix, is_far_fetched=is_far)

    @property
    def is_wild(self) -> bool:
        sizes = [self.estimate.value, *self.parts.values()]
        return not all(abs(size) < _LARGEST_CHANGE for size in sizes)


class Formula(ABC):
    """`fits` has the regression of each period that isn't thin."""

    is_chained: bool
    fits: dict[int, Regression]
    no_comparison: str
    response = LOG_PRICE
    # None unless it rolls.
    splice: Splice | None = None

    def __init__(self, design: Design) -> None:
        self.design = design
        self.window = int(design.periods[-1] - design.periods[0]) + 1
        # Under `estimator: huber`, it gets any regression that is made after the others.
        self.refit: Callable[[Sequence[Regression]], None] | None = None

    def roll(self, definition: Hedonic) -> None:
        if definition.rolls and definition.window:
            self.window, self.splice = definition.window, definition.splice
        self.is_chained = self.splice == "movement"

    def span(self, earlier: int, later: int) -> tuple[int, int]:
        """The window that ends on `later`, or the first one. Across a gap, it reaches `earlier`."""
        last = max(later, int(self.design.periods[0]) + self.window - 1)
        return min(earlier, last - self.window + 1), last

    @abstractmethod
    def change(self, start: int, end: int) -> Change | None:
        """None where the two periods can't be compared."""

    def no_change(self) -> Change:
        return Change(Linear.zero(self.design), Mix.zero(self.design))

    def prepare(self, pairs: Iterable[tuple[int, int]]) -> None:  # noqa: B027
        """Hear which changes will be asked for."""

    def rows(self, period: int) -> Basket:
        """The records behind a period's value."""
        return self.fits[period].rows

    def regressions(self) -> Iterable[Regression]:
        return self.fits.values()

    def widest_first(self) -> list[Regression]:
        """A row's residual comes from the narrowest regression that has it: the last of these."""
        fits = {fit for fit in self.regressions() if not fit.is_thin}
        return sorted(fits, key=lambda fit: (fit.first - fit.last, -fit.first))

    def noise(self, base: int) -> Floats:
        """Each period's residual variance. One that has no regression takes the base's."""
        noise = np.full(len(self.design.distinct_periods), self.fits[base].noise)
        for fit in self.widest_first():
            noise[self.design.periods_between(fit.first, fit.last)] = fit.noise
        return noise

    def degrees_of_freedom(self, base: int) -> Floats:
        """Each period's share of those of the regression that gives its noise."""
        design = self.design
        shares = np.full(len(design.distinct_periods), np.nan)
        for fit in self.widest_first():
            shares[design.periods_between(fit.first, fit.last)] = fit.degrees_of_freedom / fit.size
        freedoms: Floats = shares * np.add.reduceat(design.counts, design.period_starts)
        freedoms[np.isnan(freedoms)] = self.fits[base].degrees_of_freedom
        return freedoms


class Imputation(Formula):
    """A regression for each period, compared at the mean characteristics of either or both."""

    no_comparison = "None of its records is comparable with those of {other}."

    def __init__(self, plan: Plan[Hedonic], design: Design, find_rows: RowFinder) -> None:
        super().__init__(design)
        self._formula = plan.definition.formula
        self._supports = Supports(find_rows)
        self.is_chained = plan.definition.chained
        self._is_screened = plan.definition.screen
        self._unit_scatter = Scatter.classical(design, np.ones(len(design.distinct_periods)))
        is_linear = self._formula == "characteristics"
        self.response = len(plan.definition.variables) - 1 if is_linear else LOG_PRICE
        self.fits = {}
        for period in range(int(design.periods[0]), int(design.periods[-1]) + 1):
            may_widen = plan.tries("widen", can_carry=bool(self.fits))
            for first in range(
                period, period - (plan.definition.max_window if may_widen else 1), -1
            ):
                if design.count(first, period) >= plan.definition.min_observations:
                    fit = Regression(design, first, period, response=self.response)
                    if self._accepts(fit):
                        self.fits[period] = fit
                        break

    def _accepts(self, fit: Regression) -> bool:
        return not fit.is_thin

    def _judged(self, change: Change, weights: Linear) -> Change | None:
        """The screen refuses so far an extrapolation that two single sales would say more.

        Its standard error can't tell: a regression of a few like homes may fit them exactly.
        """
        if self._unit_scatter.variances(self.design, weights).sum() > _TWO_SALES:
            return None if self._is_screened else replace(change, is_far_fetched=True)
        return change

    def no_change(self) -> Change:
        parts = {} if self._formula == "characteristics" else {"laspeyres": 0.0, "paasche": 0.0}
        return Change(Linear.zero(self.design), Mix.zero(self.design), parts, 1.0)

    def prepare(self, pairs: Iterable[tuple[int, int]]) -> None:
        fits = [(self.fits[start], self.fits[end]) for start, end in pairs]
        self._supports.prepare([*fits, *(pair[::-1] for pair in fits)])

    def change(self, start: int, end: int) -> Change | None:
        before, after = self.fits[start], self.fits[end]
        baskets = {
            "laspeyres": self._supports.of(before, after),
            "paasche": self._supports.of(after, before),
        }
        share = sum(basket.size for basket in baskets.values()) / (before.size + after.size)
        if self._formula == "characteristics":
            basket = baskets["laspeyres"]
            ratio = _log_ratio(before, after, basket)
            if ratio is None:
                return None
            mix = shift_through(before, basket, after, is_linear=True)
            gap = after.fitted(basket) - before.fitted(basket)
            return self._judged(Change(ratio, mix, {}, share), gap)
        parts = {
            name: after.fitted(basket) - before.fitted(basket)
            for name, basket in baskets.items()
            if basket.size
        }
        values = {name: part.value for name, part in parts.items()}
        if self._formula == "fisher" and len(parts) == 2:
            old, new = (shift_through(before, basket, after) for basket in baskets.values())
            estimate, mix = (parts["laspeyres"] + parts["paasche"]) * 0.5, (old + new) * 0.5
        elif self._formula in parts:
            estimate = parts[self._formula]
            mix = shift_through(before, baskets[self._formula], after)
        else:
            return None
        return self._judged(Change(estimate, mix, values, share), estimate)


class Repricing(Imputation):
    """The prices paid, against what the earlier regression fits to the same properties."""

    def _accepts(self, fit: Regression) -> bool:
        """Only the base needs a regression, unless each period is the base of a link."""
        return not (self.is_chained and fit.is_thin)

    def no_change(self) -> Change:
        return Change(Linear.zero(self.design), Mix.zero(self.design), {}, 1.0)

    def prepare(self, pairs: Iterable[tuple[int, int]]) -> None:
        self._supports.prepare((self.fits[end], self.fits[start]) for start, end in pairs)

    def change(self, start: int, end: int) -> Change | None:
        before, after = self.fits[start], self.fits[end]
        basket = self._supports.of(after, before)
        if not basket.size:
            return None
        zero = Linear.zero(self.design)
        # A cell's rows have one weight. Where only some count, the root keeps the sum of squares.
        shares = basket.counts / self.design.counts[basket.cells]
        zero.offsets[basket.cells] = np.sqrt(shares) / basket.size
        paid = Linear(basket.mean_log_price, zero.offsets, zero.slopes)
        share = (before.size + basket.size) / (before.size + after.size)
        estimate, mix = paid - before.fitted(basket), shift_through(before, basket, after)
        return self._judged(Change(estimate, mix, {}, share), estimate)


def _log_ratio(before: Regression, after: Regression, basket: Basket) -> Linear | None:
    """ln of the ratio of two fitted prices, with weights by the delta method."""
    if not basket.size:
        return None
    old, new = before.fitted(basket), after.fitted(basket)
    if min(old.value, new.value) <= 0:
        return None
    weights = new * (1 / new.value) - old * (1 / old.value)
    return Linear(log(new.value / old.value), weights.offsets, weights.slopes)


class TimeDummy(Formula):
    """Pooled regressions with period dummies: one of all periods, or one for each window.

    The records of a thin period stay in the pool, where they help to fit the characteristics.
    """

    no_comparison = "Its dummy can't be told from the variables, in a comparison with {other}."

    def __init__(self, plan: Plan[Hedonic], design: Design) -> None:
        super().__init__(design)
        definition = plan.definition
        self.roll(definition)
        self._needs_weights = bool(self.splice or definition.is_robust or definition.cluster_by)
        self._zero = Linear.zero(design)
        self._pools: dict[tuple[int, int], Regression] = {}
        thick = [
            period
            for period in design.distinct_periods.tolist()
            if design.count(period, period) >= plan.definition.min_observations
        ]
        pools = {period: self._pool(period, period) for period in thick}
        self.fits = {period: pool for period, pool in pools.items() if not pool.is_thin}

    def _pool(self, earlier: int, later: int) -> Regression:
        span = self.span(earlier, later)
        if span not in self._pools:
            self._pools[span] = Regression(self.design, *span, is_pooled=True)
            if self.refit:
                self.refit([self._pools[span]])
        return self._pools[span]

    def rows(self, period: int) -> Basket:
        return self.design.basket(period, period)

    def regressions(self) -> Iterable[Regression]:
        """A link across a gap has rows that may be in no period's own window."""
        return [*self.fits.values(), *(self._pool(*pair) for pair in pairwise(self.fits))]

    def change(self, start: int, end: int) -> Change | None:
        pool = self._pool(min(start, end), max(start, end))
        contrast = pool.period_contrast(start, end)
        if contrast is None:
            return None
        mix = shift(pool, self.rows(start), self.rows(end))
        if self._needs_weights:
            return Change(pool.weigh(contrast), mix)
        # The rows' weights would take a pass over every cell for each period.
        estimate = replace(self._zero, value=float(contrast @ pool.coefficients))
        return Change(estimate, mix, contrast=contrast)
