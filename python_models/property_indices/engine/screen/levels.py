"""A median polish, period by period: the level of each group, and how widely its rows scatter."""

from dataclasses import dataclass
from math import log

import numpy as np

from property_indices.engine.arrays import Flags, Floats, Integers, combined
from property_indices.engine.screen.sample import latest

# A group with fewer rows of its own in a period is made up to this many from its earlier ones.
FEWEST_ROWS = 7
_ROWS_FOR_A_SCALE, _ROWS_FOR_A_GROUPS_SCALE = 100, 16
# Of normal residuals, three in four lie within this many standard deviations.
_THIRD_QUARTILE = 1.1503
FAR_SCALES, _ABSURD_SCALES = 5, 8
# Between a zero too many and two zeros too many.
_ABSURD = log(30)
_SLIP = log(6)


@dataclass(frozen=True)
class Verdicts:
    """For each row of a period, in logs: its fitted value, and how far from that it may lie."""

    centres: Floats
    # NaN where too few rows have been seen to tell.
    scales: Floats
    is_borrowed: Flags

    @property
    def far_limits(self) -> Floats:
        """A level that was borrowed from earlier periods may since have halved."""
        floors = np.where(self.is_borrowed, log(4), log(2))
        limits: Floats = np.maximum(floors, FAR_SCALES * self.scales)
        return limits

    @property
    def absurd_limits(self) -> Floats:
        """With no scale, only a thousandfold miss is absurd."""
        limits = np.maximum(_ABSURD, _ABSURD_SCALES * self.scales)
        return np.where(np.isnan(limits), log(1000), limits)


class Factor:
    """One way to group the rows, with each group's latest effect."""

    def __init__(self, codes: Integers, size: int, fewest: int = 1) -> None:
        self.codes, self.fewest = codes, fewest
        self.effects = np.zeros(size)
        # Each row's value, less the other factors' effects in its own period.
        self.partials = np.zeros(len(codes))
        self._order = np.argsort(codes, kind="stable").astype(np.int32)
        self._places = np.empty_like(self._order)
        self._places[self._order] = np.arange(len(codes))

    def window(self, own: slice, size: int) -> Integers:
        """A period's rows, and for each of their groups its latest earlier rows, up to `size`."""
        groups, firsts, counts = np.unique(self.codes[own], return_index=True, return_counts=True)
        ends = self._places[own.start + firsts]
        places = ends[:, None] - np.arange(1, size + 1)
        earlier = self._order[np.maximum(places, 0)]
        is_taken = (places >= 0) & (np.arange(size) < (size - counts)[:, None])
        is_taken &= self.codes[earlier] == groups[:, None]
        return np.concatenate([np.arange(own.start, own.stop), earlier[is_taken]])


class Levels:
    """The fit of a sample. Give it the periods in order."""

    def __init__(self, groupings: list[Integers], places: Integers) -> None:
        """`places` has each row's, from narrow to wide, with 0 for a blank."""
        row_count = len(places)
        distinct = [np.zeros(row_count, np.int64)]
        for codes in groupings:
            if not any(_are_alike(codes, other) for other in distinct):
                distinct.append(codes)
        # One or two rows of a combination are no reason to set the separate effects aside.
        fewest, cells = [1] * len(distinct), combined(*distinct)
        if not any(_are_alike(cells, other) for other in distinct):
            distinct, fewest = [*distinct, cells], [*fewest, 3]
        self.factors = [
            Factor(codes, int(codes.max()) + 1, least)
            for codes, least in zip(distinct, fewest, strict=True)
        ]
        # From wide to narrow. A few rows of a street may all be one slip, and are not its level.
        self.places = [Factor(codes, int(codes.max()) + 1, FEWEST_ROWS) for codes in places.T[::-1]]
        self.factors += self.places
        # How many of each row's places had a level.
        self._depths = np.zeros(row_count, np.int64)
        self._misses = np.full(row_count, np.nan)

    def fit(self, own: slice, values: Floats) -> Verdicts:
        """Each sweep starts from the last period's effects, so that a new mix moves no level."""
        residuals = values - sum(factor.effects[factor.codes[own]] for factor in self.factors)
        windows = [factor.window(own, FEWEST_ROWS) for factor in self.factors]
        is_borrowed, is_own_fit = np.zeros((2, len(values)), bool)
        for _ in range(2):
            self._depths[own] = 0
            for factor, rows in zip(self.factors, windows, strict=True):
                codes = factor.codes[own]
                factor.partials[own] = residuals + factor.effects[codes]
                groups, medians, counts = quantiles(factor.codes[rows], factor.partials[rows], 0.5)
                factor.effects[groups] = np.where(counts >= factor.fewest, medians, 0)
                places = np.searchsorted(groups, codes)
                if factor in self.places:
                    factor.effects[0] = 0
                    self._depths[own] += (codes > 0) & (counts[places] >= factor.fewest)
                residuals = factor.partials[own] - factor.effects[codes]
                if factor.fewest == 1 or factor in self.places[:1]:
                    is_borrowed |= np.bincount(places)[places] < FEWEST_ROWS
                if factor.fewest == 1:
                    is_own_fit |= counts[places] < 3
        misses = np.abs(residuals)
        self._misses[own] = np.where(is_own_fit | (misses > _ABSURD), np.nan, misses)
        return Verdicts(values - residuals, self._scales(own), is_borrowed)

    def _scales(self, own: slice) -> Floats:
        """The common one, or that of a row's group where it is clearly wider."""
        misses = self._misses[latest(own, _ROWS_FOR_A_SCALE)]
        misses = misses[~np.isnan(misses)]
        if len(misses) < FEWEST_ROWS:
            return np.full(own.stop - own.start, np.nan)
        # A tenth of the rows, short of a zero too many, are a part of the market and not slips.
        common, tenth = scale(misses), np.quantile(np.where(misses < _SLIP, misses, 0), 0.9)
        scales = np.full(own.stop - own.start, max(common, (tenth + 3 * common) / FAR_SCALES))
        for factor in self.factors[1:]:
            rows = factor.window(own, _ROWS_FOR_A_GROUPS_SCALE)
            codes, misses = factor.codes[rows], np.nan_to_num(self._misses[rows])
            scales = np.maximum(scales, least_scales(codes, misses, factor.codes[own]))
        if self.places:
            # Rows that are held against their town scatter more than those of a known street.
            recent = latest(own, _ROWS_FOR_A_SCALE)
            depths, misses = self._depths[recent], np.nan_to_num(self._misses[recent])
            scales = np.maximum(scales, least_scales(depths, misses, self._depths[own]))
        return scales


def scale(misses: Floats) -> float:
    """A robust standard deviation, from a quartile: half of a market can be flats at one price."""
    return float(np.quantile(misses, 0.75)) / _THIRD_QUARTILE * (1 + 4 / len(misses))


def least_scales(codes: Integers, misses: Floats, wanted: Integers) -> Floats:
    """The same of each `wanted` group, less what chance could have added."""
    groups, quartiles, counts = quantiles(codes, misses, 0.75)
    scales = np.zeros(max(codes.max(), wanted.max(initial=0)) + 1)
    scales[groups] = quartiles / _THIRD_QUARTILE * (1 - 1.5 / np.sqrt(counts))
    return scales[wanted]


def _are_alike(codes: Integers, others: Integers) -> bool:
    return bool(codes.max() == others.max() == combined(codes, others).max())


def quantiles(codes: Integers, values: Floats, share: float) -> tuple[Integers, Floats, Integers]:
    """The groups, with the quantile and the count of each."""
    by_value, size = np.argsort(values), len(values)
    # One sort of whole numbers is many times faster than a sort by two keys.
    ordered, ranks = np.divmod(np.sort(codes[by_value] * size + np.arange(size)), size)
    starts = np.flatnonzero(np.diff(ordered, prepend=-1))
    counts = np.diff(starts, append=size)
    places = starts + share * (counts - 1)
    return ordered[starts], np.interp(places, np.arange(size), values[by_value[ranks]]), counts
