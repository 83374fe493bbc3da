"""What a shift in the properties sold does to the mean price, variable by variable."""

import re
from dataclasses import dataclass
from math import log

import numpy as np

from property_indices.engine.arrays import Floats
from property_indices.methods.hedonic.design import Basket, Design
from property_indices.methods.hedonic.regression import TOLERANCE, Regression

PRICE = "price"
UNATTRIBUTED = "unattributed"
# A remainder, and a part, that are smaller than these are rounding.
_ROUNDING = 1e-10
_SPECK = 1e-15


@dataclass(frozen=True)
class Mix:
    """An effect on the mean of ln(price) for each of `terms(design)`."""

    effects: Floats
    # Not zero for a variable whose effect the data can't tell from another's. The sum of such
    # effects is still identified. These are counts, so that links add up and subtract.
    doubts: Floats

    @classmethod
    def zero(cls, design: Design) -> "Mix":
        return cls(np.zeros(len(terms(design))), np.zeros(len(terms(design))))

    def __add__(self, other: "Mix") -> "Mix":
        return Mix(self.effects + other.effects, self.doubts + other.doubts)

    def __mul__(self, factor: float) -> "Mix":
        return Mix(self.effects * factor, self.doubts * factor)

    def since(self, earlier: "Mix", *, is_chained: bool) -> "Mix":
        """The step between two shifts from the base. A chain's shared links cancel."""
        sign = -1 if is_chained else 1
        return Mix(self.effects - earlier.effects, self.doubts + sign * earlier.doubts)


def terms(design: Design) -> list[str]:
    """A number and its indicator under `missing` have one name, and so share a part."""
    numbers = (re.sub(r"^missing\((.*)\)$", r"\1", term) for term in design.numeric.values())
    return [*numbers, *(factor.name for factor in design.factors)]


def shift(fit: Regression, start: Basket, end: Basket, *, is_linear: bool = False) -> Mix:
    """From some rows that `fit` identifies to others, at its coefficients."""
    design = fit.design
    steps = np.zeros((len(terms(design)), fit.width))
    effects = np.zeros(len(steps))
    (start_groups, start_point), (end_groups, end_point) = fit.locate(start), fit.locate(end)
    step, numbers = end_point - start_point, np.arange(len(fit.numeric))
    steps[numbers, numbers] = step[numbers]
    for row, factor in enumerate(design.factors, start=len(numbers)):
        if factor is fit.absorbed.factor:
            effects[row] = (end_groups - start_groups) @ fit.group_responses
            steps[row] = (start_groups - end_groups) @ fit.group_points
        for dummies in fit.dummies:
            if factor is dummies.factor:
                columns = slice(dummies.first_column, dummies.first_column + len(dummies.present))
                steps[row, columns] = step[columns]
    effects += steps @ fit.coefficients
    if is_linear:
        # Dividing by the logarithmic mean turns parts of a difference into parts of a log ratio.
        old, new = fit.fitted(start).value, fit.fitted(end).value
        is_level = abs(new - old) <= 1e-9 * old
        effects *= 1 / old if is_level else log(new / old) / (new - old)
    return Mix(effects, 1.0 * (np.linalg.norm(steps @ fit.null_space, axis=1) > TOLERANCE))


def shift_through(
    before: Regression, basket: Basket, after: Regression, *, is_linear: bool = False
) -> Mix:
    """All that an index over `basket` leaves out of the change in two regressions' mean responses.

    Each leg stays within one regression, so rows outside the common support are attributed too.
    """
    first = shift(before, before.rows, basket, is_linear=is_linear)
    return first + shift(after, basket, after.rows, is_linear=is_linear)


def contributions(design: Design, total: float, price: float, mix: Mix) -> dict[str, float]:
    """Parts that add up to `total`. Variables that are confounded share one, named `a + b`."""
    names = terms(design)
    confounded = sorted({name for name, doubt in zip(names, mix.doubts, strict=True) if doubt})
    parts = {PRICE: price}
    for name, effect in zip(names, mix.effects.tolist(), strict=True):
        factor = " + ".join(confounded) if name in confounded else name
        parts[factor] = parts.get(factor, 0.0) + effect
    parts = {factor: part if abs(part) > _SPECK else 0.0 for factor, part in parts.items()}
    remainder = total - sum(parts.values())
    if abs(remainder) > _ROUNDING:
        parts[UNATTRIBUTED] = parts.get(UNATTRIBUTED, 0.0) + remainder
    return parts
