"""`estimator: huber`: pairs whose least squares is Huber's estimate of the real ones."""

from dataclasses import replace
from math import sqrt

import numpy as np

from property_indices.engine.huber import Fitted, Scores, Weighted, fit_huber
from property_indices.engine.tables import Rows
from property_indices.methods.repeat_sales.formulas import Estimator
from property_indices.methods.repeat_sales.pairs import LOG_RATIO, Pairs


class Tamed:
    """One segment's pairs. Once fitted, their log ratios are the fitted ones plus the scores."""

    unit = 1.0

    def __init__(self, segment: str, pairs: Pairs, base: int) -> None:
        self.pairs = pairs
        self.note: str | None = None
        self._segment, self._base = segment, base
        estimator = Estimator(pairs, base, is_robust=False)
        self._values = estimator.fitted(estimator.bmn().log_index)
        misses = pairs.means[:, LOG_RATIO] - self._values
        self._squares = pairs.counts * misses**2 + pairs.comoments[:, LOG_RATIO, LOG_RATIO]
        self.size = float(pairs.counts.sum())
        self.rank = self.size - estimator.degrees_of_freedom
        self.deviation = sqrt(self._squares.sum() / self.size)

    def fitted(self) -> Fitted:
        pairs, nothing = self.pairs, np.zeros((len(self._values), 0))
        keys = {
            "segment": np.full(len(self._values), self._segment, object),
            "first_period_no": pairs.first,
            "second_period_no": pairs.second,
            "cluster_key": pairs.clusters,
        }
        return Fitted(keys, self._values, nothing, nothing, np.zeros(0))

    def move(self, weighted: Weighted) -> float:
        pairs = replace(self.pairs, counts=weighted.counts, means=weighted.means)
        estimator = Estimator(pairs, self._base, is_robust=False)
        step = estimator.fitted(estimator.bmn().log_index)
        self._values = self._values + step
        return sqrt(self.pairs.counts @ step**2 / self.size)

    def settle(self, scores: Scores | None, note: str | None) -> None:
        pairs, self.note = self.pairs, note
        means, comoments = pairs.means.copy(), pairs.comoments.copy()
        means[:, LOG_RATIO], squares = self._values, self._squares
        if scores:
            means[:, LOG_RATIO] += scores.totals / pairs.counts
            squares = np.maximum(scores.squares - scores.totals**2 / pairs.counts, 0)
        comoments[:, LOG_RATIO, LOG_RATIO] = squares
        self.pairs = replace(pairs, means=means, comoments=comoments)


def tame(rows: Rows, index_key: int, segments: list[Tamed]) -> None:
    source = f"""
        select segment, first_period_no, second_period_no, cluster_key, x1 as y
        from pairs where index_key = {index_key}
    """
    fit_huber(rows, source, [one for one in segments if one.size > one.rank])
