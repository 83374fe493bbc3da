"""The strata that cover a market, and the formula that their records can carry."""

from typing import Any

import numpy as np
import pandas as pd

from property_indices.cli.guessing.model import Model
from property_indices.common.periods import MONTHS

# The records that a stratum needs in a lean period, and the share that such strata must hold.
_THICK, _COVERED = 15, 0.9
_RECORDS_PER_TERM = 10


class Strata:
    """The first that cover the market from its first period on: the widest place, by kind."""

    def __init__(self, model: Model) -> None:
        self._model, rows = model, model.rows
        self.columns: list[str] = []
        self.min_observations, self._parts = 0, rows.period * 0
        labels = {name: one for name, one in model.terms.items() if one.dtype == "str"}
        kind = [labels["category"]] if "category" in labels else []
        places = [[one.values] for one in reversed(model.places) if one.levels <= 150]
        tried = [one for place in places for one in (place + kind, place)] + [kind]
        for columns in filter(None, tried + [[one] for one in labels.values() if not places][:1]):
            parts = rows.groupby(columns, dropna=False).ngroup()
            counts = (
                rows.period.groupby(parts).value_counts().unstack(fill_value=0).sort_index(axis=1)
            )
            shares, counts = counts.sum(axis=1) / len(rows), counts * model.scope.scale
            inner = counts.iloc[:, 1:-1] if counts.shape[1] > 3 else counts
            covered = shares[inner.quantile(0.2, axis=1) >= _THICK].sum()
            # A stratum with no value in the first period would have no weight all year.
            fit = [n for n in (10, 5, 3) if shares[counts.iloc[:, 0] > n].sum() >= 0.95 * covered]
            if fit and shares.max() < _COVERED <= covered and len(shares) <= 300:
                self.columns = [str(one.name) for one in columns]
                self.min_observations, self._parts = fit[0], parts
                model.choices["as one market, with no strata"] = model.fit.path - self._path()
                break

    def _path(self) -> pd.Series:
        """Roughly, the log index of the strata when they are weighted by last year's sales."""
        rows, fit, year = self._model.rows, self._model.fit, self._model.rows.date.dt.year
        own = fit.residuals.groupby([rows.period, self._parts]).mean().unstack().fillna(0)
        own = own.add(fit.path, axis=0)
        values = rows.price.groupby([year, self._parts]).sum().unstack().fillna(0)
        path, link, weights = fit.path * 0, own.index[0], values.iloc[0]
        for at in values.index:
            numbers = rows.period[year == at].unique()
            changes = np.exp(own.loc[numbers] - own.loc[link]) @ weights / weights.sum()
            path[numbers] = path[link] + np.log(changes)
            link, weights = max(numbers), values.loc[at]
        return path

    def formula(self, has_places: bool) -> dict[str, Any]:
        """Fisher's, or else the shortest window that carries the terms. Neither revises history."""
        rows, scope, width = self._model.rows, self._model.scope, self._parts * 0 + 1
        for one in self._model.terms.values():
            levels = one[rows.index].groupby(self._parts).transform("nunique")
            width += 1 if one.dtype == float else levels - 1
        carried = rows.y.groupby([self._parts, rows.period]).transform("size") / width
        # A sample has as many records in each of its streets as the whole has.
        ratio = carried.quantile(1 - _COVERED) * (1 if has_places else scope.scale)
        if ratio >= _RECORDS_PER_TERM and not has_places:
            return {}
        windows = [years * 12 // MONTHS[scope.frequency] + 1 for years in (1, 2, 3)]
        window = next((one for one in windows if one * ratio >= 2 * _RECORDS_PER_TERM), windows[2])
        window = max(2, min(window, rows.period.nunique()))
        return {"formula": "rolling_time_dummy", "window": window, "splice": "mean"}
