"""Variables that the input stops giving: they turn blank, or stick at one value."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from property_indices.engine.arrays import Flags, Floats, Integers
from property_indices.engine.screen.sample import Sample

_FEWEST_ROWS = 30
# A period is flat if this share of its rows, and five or more, have one value or none.
_FLAT = 0.9


@dataclass(frozen=True)
class Loss:
    periods: list[int]
    fault: Literal["is blank", "is constant", "is often blank"]
    # False where the value may be true, so that an index without the variable could be wrong.
    is_certain: bool


def find_loss(
    sample: Sample, column: Floats, per_year: int, *, is_label: bool, may_lack: bool
) -> Loss | None:
    """`column` has each row's number, or the code of its label. NaN is a blank."""
    periods, places, sizes = np.unique(sample.periods, return_inverse=True, return_counts=True)
    distinct, codes = np.unique(column, return_inverse=True)
    modes = np.array([np.bincount(codes[own]).argmax() for _, own in sample.each_period()])
    is_flat = np.bincount(places, codes == modes[places]) >= _FLAT * sizes
    is_varied = ~is_flat & (sizes >= 5)
    if sizes[is_varied].sum() < _FEWEST_ROWS:
        return None
    others = column[is_varied[places]]
    for code in np.unique(modes[is_flat & (sizes >= 5)]):
        value, shares = distinct[code], np.bincount(places, codes == code) / sizes
        usual = np.quantile(shares[is_varied], 0.5, method="lower")
        if np.isnan(value) and usual < 0.5:
            # Records that need the number are incomplete, which is enough for a gap in the past.
            if may_lack or shares[-1] >= _FLAT or _runs_to_end(shares >= _FLAT, sizes):
                return Loss(periods[shares >= (_FLAT + usual) / 2].tolist(), "is blank", True)
        elif not is_label and usual == 0 and _is_outside(value, others):
            return Loss(periods[shares >= 0.05].tolist(), "is constant", True)
        elif _runs_to_end(shares >= _FLAT, sizes):
            first = int(np.flatnonzero((shares < _FLAT) & (sizes >= 5))[-1]) + 1
            if _is_stuck(sample, codes == code, places >= first):
                return Loss(periods[first:].tolist(), "is constant", False)
    if may_lack or (start := _selective_blanks(column, places, sizes, per_year)) is None:
        return None
    return Loss(periods[start:].tolist(), "is often blank", True)


def _runs_to_end(is_flat: Flags, sizes: Integers) -> bool:
    return bool(is_flat[sizes >= 5][-1])


def _is_outside(value: float, others: Floats) -> bool:
    others = others[~np.isnan(others) & (others != value)]
    return bool(len(others)) and not others.min() < value < others.max()


def _is_stuck(sample: Sample, has_value: Flags, is_late: Flags) -> bool:
    """Whether a value that all late rows have is beyond chance, and their prices don't bear it out.

    If the homes are truly alike in it, prices scatter no more than those of such homes did.
    """
    usual = has_value[~is_late].mean()
    if is_late.sum() < _FEWEST_ROWS or usual > 0.8 or usual ** is_late.sum() > 1e-9:
        return False
    late, everything, alike = (
        _scatter(sample.subset(rows)) for rows in (is_late, ~is_late, has_value & ~is_late)
    )
    return not (alike < 0.9 * everything and late < (alike + everything) / 2)


def _scatter(sample: Sample) -> float:
    """The mean distance between two prices of one period."""
    gaps = np.abs(np.diff(sample.values))[np.diff(sample.periods) == 0]
    return float(gaps.mean()) if len(gaps) >= 5 else np.nan


def _selective_blanks(
    column: Floats, places: Integers, sizes: Integers, per_year: int
) -> int | None:
    """The place of the period from which one kind of home lacks the number, if there is one.

    Blanks that fall at random only cost records. These shift the values that are left.
    """
    is_blank = np.isnan(column)
    blanks = np.bincount(places, is_blank)
    if not blanks.any() or len(sizes) < 2:
        return None
    early_sizes, early_blanks = sizes.cumsum()[:-1], blanks.cumsum()[:-1]
    late_sizes = sizes.sum() - early_sizes
    early, late = early_blanks / early_sizes, (blanks.sum() - early_blanks) / late_sizes
    errors = np.sqrt(is_blank.var() * (1 / early_sizes + 1 / late_sizes))
    at = int(np.argmax((late - early) / errors))
    step = late[at] - early[at]
    if step < max(0.1, 2 * early[at], 5 * errors[at]):
        return None
    is_near = ~is_blank & (places > at - per_year) & (places <= at + per_year)
    # Ties share their mean rank. Importing scipy.stats for this would slow a small build.
    _, which, ties = np.unique(column[is_near], return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - (ties - 1) / 2)[which] / is_near.sum()
    is_late = places[is_near] > at
    if is_late.all() or not is_late.any():
        return None
    shift = abs(ranks[is_late].mean() - ranks[~is_late].mean())
    error = np.sqrt((1 / is_late.sum() + 1 / (~is_late).sum()) / 12)
    return at + 1 if shift > max(step / 4, 3 * error) else None
