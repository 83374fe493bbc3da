"""Weigh a home's indexed value against its modelled one, and give the result a range. In logs."""

from dataclasses import dataclass

import numpy as np

from property_indices.engine.arrays import Flags, Floats, Integers

# Where each span of the earlier price's age begins, in months, as in `int_price_dispersion`.
_SPANS = (0, 12, 36, 72)
_FEWEST_RESALES, _FEWEST_OF_A_SPAN = 40, 200
# Who sells changes with the market, so a range is from the latest sales, and at least this many.
_FEWEST_LATEST = 500
# The mean size of an indexed value's error, where no resales can measure it.
_USUAL_DOUBT = 0.12
_TAILS = (0.025, 0.975)
# Two values can't both be right if they are this many times apart, and this many mean errors.
_MOST_APART, _MOST_SPREADS = 4, 8


@dataclass(frozen=True)
class Opinions:
    """What is known of each home. The last two are NaN where it has no earlier price."""

    modelled: Floats
    # The mean size of the model's error among like homes.
    spreads: Floats
    indexed: Floats
    months: Floats

    def __getitem__(self, rows: Flags) -> "Opinions":
        return Opinions(*(values[rows] for values in vars(self).values()))

    @property
    def gaps(self) -> Floats:
        return self.indexed - self.modelled

    @property
    def is_at_odds(self) -> Flags:
        is_far: Flags = abs(self.gaps) > np.fmax(np.log(_MOST_APART), _MOST_SPREADS * self.spreads)
        return is_far

    @property
    def can_blend(self) -> Flags:
        return ~np.isnan(self.gaps) & ~self.is_at_odds

    def blended(self, doubts: Floats | float) -> tuple[Floats, Floats]:
        """The blend, and the scale of its error. A doubt is to the earlier price as a spread is."""
        weights = self.spreads**2 / (self.spreads**2 + doubts**2)
        variances = (1 - weights) * (self.spreads**2 + weights * self.gaps**2)
        return self.modelled + weights * self.gaps, np.sqrt(variances)


class Blend:
    """Learnt from held-out sales, the latest first."""

    def __init__(self, sales: Opinions, log_prices: Floats, is_recent: Flags) -> None:
        self._tails = _tails((log_prices - sales.modelled) / sales.spreads, is_recent)
        own = sales.can_blend
        resales, log_prices, is_recent = sales[own], log_prices[own], is_recent[own]
        self.is_measured = len(log_prices) >= _FEWEST_RESALES
        if not self.is_measured:
            return
        spans = _span(resales.months)
        groups = [_nearest(abs(spans - span)) for span in range(len(_SPANS))]
        # A home that is soon sold again was often done up, unlike the rest of a loan book. So an
        # earlier price is never doubted more for being newer.
        doubts = [_best_doubt(resales[group], log_prices[group]) for group in groups]
        self._doubts = np.minimum.accumulate(doubts[::-1])[::-1]
        values, scales = resales.blended(self._doubts[spans])
        scores = (log_prices - values) / scales
        self._span_tails = np.array([_tails(scores[group], is_recent[group]) for group in groups])

    def best(self, homes: Opinions) -> Floats:
        """Columns of each home's value, and the ends of its 95% range."""
        best = homes.modelled[:, None] + np.outer(homes.spreads, self._tails)
        both = homes[can_blend := homes.can_blend]
        if self.is_measured:
            spans = _span(both.months)
            values, scales = both.blended(self._doubts[spans])
            best[can_blend] = values[:, None] + scales[:, None] * self._span_tails[spans]
        else:
            values, scales = both.blended(np.fmin(both.spreads, _USUAL_DOUBT))
            best[can_blend] = values[:, None] + np.outer(np.fmax(scales, both.spreads), self._tails)
        return best


def _span(months: Floats) -> Integers:
    return np.searchsorted(_SPANS, months, "right") - 1


def _nearest(distances: Integers) -> Flags:
    """The resales of a span, and of as many of its neighbours as make enough."""
    is_near: Flags = distances <= np.sort(distances)[:_FEWEST_OF_A_SPAN][-1]
    return is_near


def _tails(scores: Floats, is_recent: Flags) -> Floats:
    """Zero, and then the two ends. They allow for the luck of a small sample."""
    latest = scores[: max(is_recent.sum(), _FEWEST_LATEST)]
    low, high = np.quantile(latest, _TAILS, method="weibull")
    return np.array([0, min(low, 0), max(high, 0)])


def _best_doubt(resales: Opinions, log_prices: Floats) -> float:
    tried = np.median(resales.spreads) * np.geomspace(0.2, 10, 60)
    misses = [abs(log_prices - resales.blended(doubt)[0]).mean() for doubt in tried]
    return float(tried[np.argmin(misses)])
