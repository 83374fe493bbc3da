"""The index formulas: each gives the change in ln(index) between two periods."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field
from math import log

import numpy as np

from property_indices.definitions.methods.hedonic import Hedonic
from property_indices.hedonic.design import LOG_PRICE, Basket, Design, Floats, Linear
from property_indices.hedonic.regression import Regression
from property_indices.hedonic.support import RowFinder, Supports
from property_indices.series import Plan


@dataclass(frozen=True)
class Change:
    """A change in ln(index)."""

    estimate: Linear
    # The same change by `laspeyres` and by `paasche`, where the formula gives them.
    parts: dict[str, float] = field(default_factory=dict)
    # The share of the two periods' rows that were compared.
    common_support: float | None = None

    def then(self, link: "Change", sign: int) -> "Change":
        """This change followed by a link, forwards (1) or backwards (-1)."""
        shared = self.parts.keys() & link.parts.keys()
        parts = {name: self.parts[name] + sign * link.parts[name] for name in shared}
        return Change(self.estimate + link.estimate * sign, parts, link.common_support)


class Formula(ABC):
    """`fits` has the regression of each period that isn't thin."""

    is_chained: bool
    fits: dict[int, Regression]
    no_comparison: str

    def __init__(self, design: Design) -> None:
        self.design = design

    @abstractmethod
    def change(self, start: int, end: int) -> Change | None:
        """None where the two periods can't be compared."""

    def no_change(self) -> Change:
        return Change(Linear.zero(self.design))

    def prepare(self, pairs: Iterable[tuple[int, int]]) -> None:  # noqa: B027
        """Hear which changes will be asked for."""

    def noise(self) -> Floats:
        """Each period's residual variance, from the narrowest regression that has its rows."""
        noise = np.zeros(len(self.design.distinct_periods))
        fits = sorted(set(self.fits.values()), key=lambda fit: (fit.last - fit.first, fit.first))
        for fit in reversed(fits):
            noise[self.design.periods_between(fit.first, fit.last)] = fit.noise
        return noise


class Imputation(Formula):
    """A regression for each period, compared at the mean characteristics of either or both."""

    no_comparison = "None of its records is comparable with those of {other}."

    def __init__(self, plan: Plan[Hedonic], design: Design, find_rows: RowFinder) -> None:
        super().__init__(design)
        self._formula = plan.definition.formula
        self._supports = Supports(find_rows)
        self.is_chained = plan.definition.chained
        is_linear = self._formula == "characteristics"
        response = len(plan.definition.variables) - 1 if is_linear else LOG_PRICE
        self.fits = {}
        for period in range(int(design.periods[0]), int(design.periods[-1]) + 1):
            may_widen = plan.tries("widen", can_carry=bool(self.fits))
            for first in range(
                period, period - (plan.definition.max_window if may_widen else 1), -1
            ):
                if design.count(first, period) >= plan.definition.min_observations:
                    fit = Regression(design, first, period, response=response)
                    if not fit.is_thin:
                        self.fits[period] = fit
                        break

    def no_change(self) -> Change:
        parts = {} if self._formula == "characteristics" else {"laspeyres": 0.0, "paasche": 0.0}
        return Change(Linear.zero(self.design), parts, 1.0)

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
            ratio = _log_ratio(before, after, baskets["laspeyres"])
            return Change(ratio, {}, share) if ratio else None
        parts = {
            name: after.fitted(basket) - before.fitted(basket)
            for name, basket in baskets.items()
            if basket.size
        }
        values = {name: part.value for name, part in parts.items()}
        if self._formula == "fisher" and len(parts) == 2:
            return Change((parts["laspeyres"] + parts["paasche"]) * 0.5, values, share)
        return Change(parts[self._formula], values, share) if self._formula in parts else None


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
        self.is_chained = plan.definition.formula == "rolling_time_dummy"
        self._first = int(design.periods[0])
        every_period = int(design.periods[-1]) - self._first + 1
        self._window = plan.definition.window if self.is_chained else every_period
        self._pools: dict[tuple[int, int], Regression] = {}
        thick = [
            period
            for period in design.distinct_periods.tolist()
            if design.count(period, period) >= plan.definition.min_observations
        ]
        pools = {period: self._pool(period, period) for period in thick}
        self.fits = {period: pool for period, pool in pools.items() if not pool.is_thin}

    def _pool(self, earlier: int, later: int) -> Regression:
        """The window that ends on `later`, or the first one. Across a gap, it reaches `earlier`."""
        last = max(later, self._first + self._window - 1)
        span = (min(earlier, last - self._window + 1), last)
        if span not in self._pools:
            self._pools[span] = Regression(self.design, *span, is_pooled=True)
        return self._pools[span]

    def change(self, start: int, end: int) -> Change | None:
        estimate = self._pool(min(start, end), max(start, end)).period_change(start, end)
        return Change(estimate) if estimate else None
