"""`estimator: huber`: move regressions from least squares to Huber's estimate."""

from collections.abc import Sequence
from dataclasses import replace
from math import sqrt

import numpy as np

from property_indices.engine.huber import Fitted, Scores, Weighted, fit_huber
from property_indices.engine.tables import Rows
from property_indices.methods.hedonic.design import LOG_PRICE
from property_indices.methods.hedonic.places import Places
from property_indices.methods.hedonic.regression import Regression


def refit(rows: Rows, index_key: int, fits: Sequence[Regression]) -> None:
    """Change each of one index's regressions in place."""
    if not fits:
        return
    regressors = "".join(f", x{column + 1} as r{a}" for a, column in enumerate(fits[0].numeric))
    source = f"""
        select cell_key, period_no, x{fits[0].response + 1} as y{regressors}
        from observations where index_key = {index_key}
    """
    fit_huber(rows, source, [_Problem(fit) for fit in fits if not fit.is_thin])


class _Problem:
    def __init__(self, fit: Regression) -> None:
        self._fit = fit
        design = fit.design.subset(fit.cells)
        # The weights must not change which places have three records.
        factors = [
            Places.settled(fit.groups) if isinstance(one, Places) else one for one in design.factors
        ]
        self._design = design = replace(design, factors=factors)
        self.size, self.rank = fit.size, fit.size - fit.degrees_of_freedom
        self.deviation = sqrt(fit.noise)
        prices = design.means[:, fit.response]
        self.unit = 1.0 if fit.response == LOG_PRICE else float(np.median(prices))
        first, second = np.triu_indices(design.means.shape[1])
        self._spans = np.sqrt(design.comoments[:, first == second][:, fit.numeric])

    def fitted(self) -> Fitted:
        fit, design = self._fit, self._design
        return Fitted(
            {"cell_key": design.cell_keys, "period_no": design.periods},
            fit.at_cells(),
            design.means[:, fit.numeric],
            self._spans,
            fit.slopes,
        )

    def move(self, weighted: Weighted) -> float:
        fit = self._fit
        numeric = dict(enumerate(self._design.numeric.values(), start=1))
        design = replace(self._design, **vars(weighted), numeric=numeric)
        step = Regression(design, fit.first, fit.last, is_pooled=fit.period_dummies is not None)
        before = fit.at_cells()
        fit.coefficients = fit.coefficients + step.coefficients
        fit.group_responses = fit.group_responses + step.group_responses
        fit.group_responses += (fit.group_points - step.group_points) @ step.coefficients
        squares = fit.design.spread_along(fit.cells, step.slopes[:, None])
        squares += (fit.at_cells() - before) ** 2
        return sqrt(max(float(fit.counts @ squares) / fit.size, 0))

    def settle(self, scores: Scores | None, note: str | None) -> None:
        fit = self._fit
        fit.huber_scores, fit.huber_note = scores, note
        if scores:
            fit.noise = float(scores.squares.sum()) / fit.degrees_of_freedom
