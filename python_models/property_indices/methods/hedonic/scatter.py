"""Robust (HC2) variances: a row's error has the variance residual² / (1 - leverage)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from property_indices.engine.arrays import Floats
from property_indices.methods.hedonic.design import Design, Linear
from property_indices.methods.hedonic.regression import Regression, dense

_ENTRIES_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class RowFits:
    """For each cell, what gives a row's residual and leverage.

    With d the distance of the row's numeric regressors from the cell's means, its fitted response
    is `fitted + slopes @ d`, and its leverage is `leverages + gradients @ d + d @ curvatures @ d`.
    """

    response: int
    fitted: Floats
    slopes: Floats
    leverages: Floats
    gradients: Floats
    # A matrix for each period.
    curvatures: Floats
    # For each period, the variance of a row that is fitted exactly: the classical one.
    noise: Floats
    # For each cell, how Huber's estimate cuts off a residual, and what it multiplies it by.
    bounds: Floats
    gains: Floats


@dataclass(frozen=True)
class Scatter:
    """Sums of the rows' variances for each cell: alone, times d, and times the products of d."""

    totals: Floats
    # None where all of a period's rows have one variance, which makes these sums zero.
    by_number: Floats | None
    # Summed further, for each period.
    by_products: Floats

    @classmethod
    def classical(cls, design: Design, noise: Floats) -> "Scatter":
        """Given the variance of a row's error in each period."""
        numeric = list(design.numeric)
        totals = design.counts * noise[np.searchsorted(design.distinct_periods, design.periods)]
        return cls(totals, None, design.within[:, numeric][:, :, numeric] * noise[:, None, None])

    def variances(self, design: Design, estimate: Linear) -> Floats:
        """The part of an estimate's variance that comes from each period's rows."""
        offsets, slopes = estimate.offsets, estimate.slopes
        parts: Floats = np.add.reduceat(self.totals * offsets**2, design.period_starts)
        parts += np.einsum("ti,tij,tj->t", slopes, self.by_products, slopes)
        if self.by_number is not None:
            mixed = np.add.reduceat(offsets[:, None] * self.by_number, design.period_starts)
            parts += 2 * (mixed * slopes).sum(axis=1)
        return parts

    def covariance(self, place: int, cells: slice, offsets: Floats, slopes: Floats) -> Floats:
        """What one period's rows add to the matrix of some estimates, each a row of the weights."""
        shared: Floats = offsets * self.totals[cells] @ offsets.T
        shared += slopes @ self.by_products[place] @ slopes.T
        if self.by_number is not None:
            mixed = offsets @ self.by_number[cells] @ slopes.T
            shared += mixed + mixed.T
        return shared


# Makes the sums. Only the warehouse has the rows.
ScatterFinder = Callable[[RowFits], Scatter]


def row_fits(
    design: Design, regressions: Iterable[Regression], response: int, noise: Floats
) -> RowFits:
    """Each cell takes its fit from the last of `regressions` that has it."""
    cells, numbers = len(design.counts), len(design.numeric)
    fits = RowFits(
        response,
        fitted=np.zeros(cells),
        slopes=np.zeros((cells, numbers)),
        leverages=np.ones(cells),
        gradients=np.zeros((cells, numbers)),
        curvatures=np.zeros((len(noise), numbers, numbers)),
        noise=noise,
        bounds=np.full(cells, np.inf),
        gains=np.ones(cells),
    )
    for fit in regressions:
        fits.fitted[fit.cells] = fit.at_cells()
        fits.slopes[fit.cells] = fit.slopes
        scores = fit.huber_scores
        fits.bounds[fit.cells] = scores.bound if scores else np.inf
        fits.gains[fit.cells] = scores.gain if scores else 1
        fits.leverages[fit.cells] = _leverages(fit)
        for number in range(numbers):
            fits.gradients[fit.cells, number] = 2 * fit.along(fit.inverse[number])
        periods = design.periods_between(fit.first, fit.last)
        fits.curvatures[periods] = fit.inverse[:numbers, :numbers]
    return fits


def _leverages(fit: Regression) -> Floats:
    """Of each cell's mean row. Its dummies are looked up: written out, they could fill memory."""
    numbers, groups, inverse = len(fit.numeric), fit.groups, fit.inverse
    centred = fit.centred[:, :numbers]
    leverages: Floats = 1 / fit.group_counts[groups]
    by_number = centred @ inverse[:numbers, :numbers]
    for columns in fit.columns:
        by_number += 2 * inverse[columns, :numbers]
        leverages += sum(inverse[columns, others] for others in fit.columns)
    size = max(1, _ENTRIES_AT_ONCE // max(fit.width, 1))
    for start in range(0, len(fit.group_counts), size):
        shares = dense(fit.group_points[start : start + size]) * (np.arange(fit.width) >= numbers)
        solved = shares @ inverse
        cells = np.flatnonzero((groups >= start) & (groups < start + size))
        own = groups[cells] - start
        leverages[cells] += (solved * shares).sum(axis=1)[own]
        leverages[cells] -= 2 * sum(solved[own, columns[cells]] for columns in fit.columns)
        by_number[cells] -= 2 * solved[own, :numbers]
    leverages += (by_number * centred).sum(axis=1)
    return leverages
