"""Screen an index's variables: how each goes with ln(price), and what it adds to the others."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import sqrt

from property_indices.methods.hedonic.design import Design
from property_indices.methods.hedonic.regression import Regression


@dataclass(frozen=True)
class Screened:
    variable: str
    # For a categorical variable, the correlation of ln(price) with its levels' means.
    correlation: float | None
    # In one regression of all periods, with their dummies.
    r_squared_added: float | None


def screen(design: Design) -> Iterator[Screened]:
    span = int(design.periods[0]), int(design.periods[-1])
    whole = Regression(design, *span, is_pooled=True).r_squared

    def screened(variable: str, alone: Design, without: Design) -> Screened:
        fit = Regression(alone, *span)
        rest = Regression(without, *span, is_pooled=True).r_squared
        if whole is None or rest is None or fit.r_squared is None:
            return Screened(variable, None, None)
        is_constant = fit.degrees_of_freedom == fit.size - 1
        sign = -1 if alone.numeric and fit.coefficients[0] < 0 else 1
        correlation = None if is_constant else sign * sqrt(max(fit.r_squared, 0))
        return Screened(variable, correlation, max(whole - rest, 0))

    bare = replace(design, numeric={}, factors=[])
    for column, term in design.numeric.items():
        others = {key: name for key, name in design.numeric.items() if key != column}
        yield screened(term, replace(bare, numeric={column: term}), replace(design, numeric=others))
    for factor in design.factors:
        rest = [other for other in design.factors if other is not factor]
        yield screened(factor.name, replace(bare, factors=[factor]), replace(design, factors=rest))
