"""Huber's M-estimate, by iteratively reweighted least squares on rows that stay where they are.

An iteration is two passes, which serve many regressions at once. One finds each regression's median
absolute residual, and the other sums its weighted rows by cell.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations_with_replacement
from math import inf
from typing import Any, Protocol

import numpy as np
import pyarrow as pa

from property_indices.engine.arrays import Floats, as_matrix
from property_indices.engine.tables import Rows

# Residuals beyond this many scales pull no harder than one on it.
BEND = 1.345
# The median absolute value of a standard normal variable.
QUARTILE = 0.6744897501960817
# In ln(price): the iterations end when neither the fitted values nor the scale move by this much.
_SETTLED = 1e-7
_LEAST_SCALE = 1e-9
_MOST_ITERATIONS = 200
_UNSETTLED = f"Huber's estimate was still moving after {_MOST_ITERATIONS} iterations."
# A scale under this share of least squares' is no measure of scatter. Unchanged rents do that.
_COLLAPSED = 1e-3
_HALF_FITTED = (
    "Half of the prices lie on Huber's fit, so it all but ignores the rest."
    " Its errors are those of least squares."
)
# So few are fetched once, since planning each pass over the models would take longer than the pass.
_FEW_ROWS = 100_000
# Integers add up to the same total in any order. Each term is under 2, and counts these steps.
_STEPS = 2.0**60


@dataclass(frozen=True)
class Fitted:
    """What a regression says of the rows of each of its cells."""

    # The columns that find a cell's rows.
    keys: dict[str, Any]
    # The fitted response at the cell's `centres`.
    values: Floats
    # A column for each regressor. No row is farther from a centre than its span.
    centres: Floats
    spans: Floats
    slopes: Floats


@dataclass(frozen=True)
class Weighted:
    """The weighted rows of each cell. The variables are the residual, then the regressors."""

    counts: Floats
    means: Floats
    # About the means: the upper triangle of the variables' matrix, by row.
    comoments: Floats


@dataclass(frozen=True)
class Scores:
    """Residuals, cut off at ±`bound` and multiplied by `gain`, and summed for each cell.

    Least squares' formulas for errors hold for Huber's estimate, with these as the residuals.
    """

    totals: Floats
    # Times each regressor's distance from its centre.
    by_number: Floats
    squares: Floats
    bound: float = inf
    gain: float = 1.0


class Problem(Protocol):
    """A regression that starts as least squares."""

    size: float
    rank: float
    # The standard deviation of its residuals.
    deviation: float
    # What counts as 1 in its response: 1 for a log, and a typical price for prices.
    unit: float

    def fitted(self) -> Fitted:
        """As it now stands."""

    def move(self, weighted: Weighted) -> float:
        """Add the weighted fit of the residuals. Returns the root mean square of what it added."""

    def settle(self, scores: Scores | None, note: str | None) -> None:
        """Without scores, it keeps the errors of least squares."""


def fit_huber(rows: Rows, source: str, problems: Sequence[Problem]) -> None:
    """`source` selects the cells' keys, the response `y`, and the regressors `r0`, `r1`, ..."""
    active = [(one, max(one.deviation, _LEAST_SCALE * one.unit)) for one in problems]
    held = {}
    if 0 < sum(one.size for one in problems) <= _FEW_ROWS:
        few = rows.query(f"{source} limit {_FEW_ROWS + 1}")
        if few.num_rows <= _FEW_ROWS:
            source, held = "select * from huber_rows", {"huber_rows": few}
    for iteration in range(1, _MOST_ITERATIONS + 1):
        if not active:
            return
        passes = _Passes(
            partial(rows.query, **held), source, [problem.fitted() for problem, _ in active]
        )
        medians = passes.medians([QUARTILE * scale for _, scale in active])
        scales = np.maximum(medians / QUARTILE, [_LEAST_SCALE * one.unit for one, _ in active])
        moving = []
        for (problem, before), scale, sums in zip(active, scales, passes.sums(scales), strict=True):
            step = max(problem.move(sums.weighted()), abs(scale - before))
            is_moving = step >= _SETTLED * problem.unit
            if is_moving and iteration < _MOST_ITERATIONS:
                moving.append((problem, scale))
            elif scale < _COLLAPSED * problem.deviation:
                problem.settle(None, _HALF_FITTED)
            else:
                problem.settle(sums.scores(problem), _UNSETTLED if is_moving else None)
        active = moving


@dataclass(frozen=True)
class _Sums:
    """For each cell. A pull is a residual times its weight, and d a distance from the centre."""

    fit: Fitted
    scale: float
    inliers: Floats
    weights: Floats
    weighted_d: Floats
    # The products of the pull and the distances: the upper triangle of their matrix.
    products: Floats
    pulls: Floats

    def weighted(self) -> Weighted:
        means = np.column_stack([self.pulls, self.weighted_d]) / self.weights[:, None]
        first, second = np.triu_indices(means.shape[1])
        comoments = self.products - self.weights[:, None] * means[:, first] * means[:, second]
        # The residuals' own is not summed, since no coefficient depends on it.
        comoments[:, 0] = self.weights * self.scale**2
        comoments[:, first == second] = np.maximum(comoments[:, first == second], 0)
        means[:, 1:] += self.fit.centres
        return Weighted(self.weights, means, comoments)

    def scores(self, problem: Problem) -> Scores | None:
        # Half of the rows could then be fitted exactly, which makes the scale nothing.
        if 2 * problem.rank >= problem.size:
            return None
        share = self.inliers.sum() / problem.size
        # Huber's correction for the number of coefficients.
        gain = float((1 + problem.rank / problem.size * (1 - share) / share) / share)
        by_number = self.products[:, 1 : 1 + len(self.fit.slopes)]
        squares = gain**2 * self.products[:, 0]
        return Scores(gain * self.pulls, gain * by_number, squares, BEND * self.scale, gain)


class _Passes:
    def __init__(self, run: Callable[..., pa.Table], source: str, fits: list[Fitted]) -> None:
        self._run, self._fits, self._numbers = run, fits, range(len(fits[0].slopes))
        sizes = [len(fit.values) for fit in fits]
        self._starts = np.cumsum(sizes)[:-1]
        cells = {key: np.concatenate([fit.keys[key] for fit in fits]) for key in fits[0].keys}
        cells["cell_no"] = np.arange(sum(sizes))
        cells["fit_no"] = np.repeat(np.arange(len(fits)), sizes)
        cells["fitted"] = np.concatenate([fit.values for fit in fits])
        for a in self._numbers:
            spans = np.concatenate([fit.spans[:, a] for fit in fits])
            cells[f"per_span_{a}"] = 1 / np.where(spans > 0, spans, inf)
            cells[f"centre_{a}"] = np.concatenate([fit.centres[:, a] for fit in fits])
        self._cells = pa.table(cells)
        slopes = "".join(f" - slope_{a} * (r{a} - centre_{a})" for a in self._numbers)
        distances = "".join(f", (r{a} - centre_{a}) * per_span_{a} as d{a}" for a in self._numbers)
        self._residuals = f"""
            select fit_no, cell_no, (y - fitted{slopes}) / unit as z{distances}
            from ({source}) as source
            inner join huber_cells using ({", ".join(fits[0].keys)})
            inner join huber_fits using (fit_no)
        """

    def _query(self, sql: str, units: Sequence[float] | Floats) -> Floats:
        fits = {"fit_no": np.arange(len(units)), "unit": units}
        fits |= {f"slope_{a}": [fit.slopes[a] for fit in self._fits] for a in self._numbers}
        found = self._run(
            f"with residuals as ({self._residuals}) {sql}",
            huber_cells=self._cells,
            huber_fits=pa.table(fits),
        )
        return as_matrix(found)

    def medians(self, guesses: list[float]) -> Floats:
        """From buckets that narrow towards the guess, so that it is exact once the guess is."""
        buckets = self._query(
            """
            select fit_no, min(abs(z)) as low, max(abs(z)) as high, count(*) from residuals
            group by fit_no, abs(z) > 1, floor(8 * ln(abs(abs(z) - 1) + 1e-9))
            order by fit_no, low
            """,
            guesses,
        )
        medians = []
        for own in np.split(buckets, np.searchsorted(buckets[:, 0], np.arange(1, len(guesses)))):
            last = own[:, 3].cumsum()
            ranks = np.column_stack([last - own[:, 3] + 1, last]).ravel()
            medians.append(np.interp((last[-1] + 1) / 2, ranks, own[:, 1:3].ravel()))
        return np.array(medians) * guesses

    def sums(self, scales: Floats) -> list[_Sums]:
        pairs = list(combinations_with_replacement(self._numbers, 2))
        terms = ["weight", *(f"weight * d{a}" for a in self._numbers), "pull * pull"]
        terms += [f"pull * d{a}" for a in self._numbers]
        terms += [*(f"weight * d{a} * d{b}" for a, b in pairs), "pull"]
        summed = (f"cast(sum(cast({term} * {_STEPS:.18e} as bigint)) as double)" for term in terms)
        found = self._query(
            f"""
            select count(case when abs(z) <= {BEND} then 1 end), {", ".join(summed)}
            from (
                select *, least(greatest(z, -{BEND}), {BEND}) as pull,
                    greatest({BEND} / greatest(abs(z), {BEND}), 1e-12) as weight
                from residuals
            ) as weighed
            group by cell_no order by cell_no
            """,
            scales,
        )
        found[:, 1:] /= _STEPS
        first, second = np.triu_indices(1 + len(self._numbers))
        sums = []
        for fit, scale, own in zip(self._fits, scales, np.split(found, self._starts), strict=True):
            units = np.column_stack([np.full(len(own), scale), fit.spans])
            weighted_d, products = np.split(own[:, 2:-1], [len(self._numbers)], axis=1)
            products = products * units[:, first] * units[:, second]
            pulls = own[:, -1] * scale
            sums.append(
                _Sums(fit, scale, own[:, 0], own[:, 1], weighted_d * fit.spans, products, pulls)
            )
        return sums
