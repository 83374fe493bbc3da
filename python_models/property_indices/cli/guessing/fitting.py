"""Time-dummy regressions on any choice of terms, to see what each does to the index."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import splu

# A term is a column of floats, whose blanks get a dummy, or else of levels.
Terms = Mapping[str, pd.Series]

_FOLDS = 4
# It lets terms repeat each other, and gives a level that a fold lacks the mean of the others.
_RIDGE = 1e-3


@dataclass(frozen=True)
class Fit:
    # For each period, the log index less its mean, and the records.
    path: pd.Series
    counts: pd.Series
    # For each record, its residual, and its absolute error when it is held out.
    residuals: pd.Series
    errors: pd.Series
    width: int

    def gain(self, other: "Fit") -> float:
        """The share of the other's held-out error that this saves, or 0 if that may be chance."""
        saved = other.errors - self.errors
        is_clear = saved.mean() > 2 * saved.std() / len(saved) ** 0.5 + 1e-6
        return saved.mean() / other.errors.mean() if is_clear else 0

    def distance(self, other: "Fit") -> float:
        """The root mean square gap between the two indices, in logs."""
        gaps = (self.path - other.path).dropna()
        return float(np.sqrt(np.cov(gaps, aweights=self.counts[gaps.index], ddof=0)))

    def moves(self, other: "Fit") -> bool:
        """Whether the two indices differ by more than the further terms would give by chance."""
        chance = self.residuals.std() * np.sqrt(abs(self.width - other.width) / len(self.errors))
        return bool(self.distance(other) > max(0.002, chance / 2))


class Regressions:
    """Of the column `y` on `period`. The sums are made once, for every term that may be tried."""

    def __init__(self, rows: pd.DataFrame, terms: Terms) -> None:
        self._y, self._counts = rows.y - rows.y.mean(), rows.period.value_counts().sort_index()
        found = [(name, _block(values[rows.index])) for name, values in terms.items()]
        # With the widest first, elimination absorbs it, and the factors stay sparse.
        blocks = dict(sorted(found, key=lambda one: -one[1].shape[1])) | {"": _block(rows.period)}
        self._owners = pd.Series(np.repeat([*blocks], [one.shape[1] for one in blocks.values()]))
        self._x = sparse.hstack([*blocks.values()], format="csr")
        # By content, so that neither the order of the rows nor a stray one changes the folds.
        content = rows[["date", "price"]].assign(twin=rows.groupby(["date", "price"]).cumcount())
        self._fold = pd.util.hash_pandas_object(content, index=False).to_numpy() % _FOLDS
        parts = [(self._x[self._fold == at], self._y[self._fold == at]) for at in range(_FOLDS)]
        self._sums = [(x.T @ x, x.T @ y.to_numpy()) for x, y in parts]

    def fit(self, names: Iterable[str]) -> Fit:
        at = np.flatnonzero(self._owners.isin([*names, ""]))
        sums = [(xx[at][:, at], xy[at]) for xx, xy in self._sums]
        whole_xx = sum(xx for xx, _ in sums) + _RIDGE * sparse.eye_array(len(at))
        slopes = np.zeros((self._x.shape[1], _FOLDS + 1))
        for fold, (xx, xy) in enumerate([*sums, (0, 0)]):
            factors = splu((whole_xx - xx).tocsc(), permc_spec="NATURAL", diag_pivot_thresh=0)
            slopes[at, fold] = factors.solve(sum(one for _, one in sums) - xy)
        fitted = self._x @ slopes
        path = pd.Series(slopes[-len(self._counts) :, -1], self._counts.index)
        path -= np.average(path, weights=self._counts)
        errors = (self._y - fitted[np.arange(len(fitted)), self._fold]).abs()
        return Fit(path, self._counts, self._y - fitted[:, -1], errors, len(at))


def fit(rows: pd.DataFrame, terms: Terms) -> Fit:
    return Regressions(rows, terms).fit(terms)


def logs(values: pd.Series) -> pd.Series:
    return pd.Series(np.log(values.where(values > 0)), name=f"ln({values.name})")


def _block(values: pd.Series) -> sparse.csr_array:
    if values.dtype == float:
        scaled = ((values - values.mean()) / (values.std() or 1)).fillna(0)
        return sparse.csr_array(np.column_stack([scaled, values.isna()][: 1 + values.hasnans]))
    codes, _ = pd.factorize(values, sort=True, use_na_sentinel=False)
    return sparse.csr_array((np.ones(len(codes)), (np.arange(len(codes)), codes)))
