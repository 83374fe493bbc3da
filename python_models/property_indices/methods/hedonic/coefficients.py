"""A regression's coefficients as people read them: each level against its variable's first."""

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pyarrow as pa

from property_indices.engine.arrays import Floats
from property_indices.methods.hedonic.regression import TOLERANCE, Regression

COEFFICIENT_COLUMNS = [
    ("terms", pa.list_(pa.string())),
    ("reference_levels", pa.list_(pa.string())),
    ("estimates", pa.list_(pa.float64())),
    ("standard_errors", pa.list_(pa.float64())),
]
_GROUPS_AT_ONCE = 1000
_SLOPES: WeakKeyDictionary[Regression, dict[str, list[Any]]] = WeakKeyDictionary()


def coefficients(fit: Regression, period: int) -> dict[str, list[Any]]:
    """The columns above. The intercept is that of `period`. What isn't identified is None."""
    reference = np.zeros(fit.width)
    for dummies in fit.dummies:
        level = np.searchsorted(dummies.present, period) if dummies is fit.period_dummies else 0
        reference[dummies.first_column + level] = 1
    # Places are not listed, so it is that of the records' mean place.
    weights = fit.group_counts / fit.size if fit.has_places else np.eye(1, len(fit.group_counts))[0]
    intercept = _estimates(
        fit,
        (reference - weights @ fit.group_points)[None],
        weights[None] @ fit.group_responses,
        weights[None] ** 2 @ (1 / fit.group_counts),
        np.ones(1),
    )
    first: dict[str, list[Any]] = {"terms": ["intercept"], "reference_levels": [None], **intercept}
    # The periods of a pooled regression share its slopes.
    if fit not in _SLOPES:
        _SLOPES[fit] = _slopes(fit)
    return {column: values + _SLOPES[fit][column] for column, values in first.items()}


def _slopes(fit: Regression) -> dict[str, list[Any]]:
    numbers = len(fit.numeric)
    terms = list(fit.design.numeric.values())
    against: list[str | None] = [None] * numbers
    # A number is tested by a step of its own size, so that its units don't matter.
    steps = [np.eye(numbers, fit.width) * fit.units[:, None]]
    others = [dummies for dummies in fit.dummies if dummies is not fit.period_dummies]
    for dummies in others:
        step = np.eye(len(dummies.present) - 1, fit.width, dummies.first_column + 1)
        step[:, dummies.first_column] = -1
        steps.append(step)
    for dummies in others if fit.has_places else (*others, fit.absorbed):
        first, *levels = (dummies.factor.levels[code] for code in dummies.present)
        terms += [f"{dummies.factor.name}={level}" for level in levels]
        against += [first] * len(levels)

    points, responses, counts = fit.group_points, fit.group_responses, fit.group_counts
    own = np.vstack(steps)
    units = np.concatenate([fit.units, np.ones(len(own) - numbers)])
    estimates = _estimates(fit, own, np.zeros(len(own)), np.zeros(len(own)), units)
    for start in range(1, 0 if fit.has_places else len(counts), _GROUPS_AT_ONCE):
        some = slice(start, start + _GROUPS_AT_ONCE)
        of_groups, variances = responses[some] - responses[0], 1 / counts[some] + 1 / counts[0]
        more = _estimates(fit, points[0] - points[some], of_groups, variances, np.ones(1))
        for column, values in more.items():
            estimates[column] += values
    return {"terms": terms, "reference_levels": against, **estimates}


def _estimates(
    fit: Regression, contrasts: Floats, of_groups: Floats, group_variances: Floats, units: Floats
) -> dict[str, list[Any]]:
    """Each term is a part from the absorbed groups' means plus a contrast of the coefficients."""
    values = of_groups + contrasts @ fit.coefficients
    variances = group_variances + ((contrasts @ fit.inverse) * contrasts).sum(axis=1)
    units = np.where(np.linalg.norm(contrasts @ fit.null_space, axis=1) > TOLERANCE, np.nan, units)
    return {
        "estimates": _listed(values / units),
        "standard_errors": _listed(np.sqrt(np.maximum(variances, 0) * fit.noise) / units),
    }


def _listed(values: Floats) -> list[float | None]:
    return [None if value != value else value for value in values.tolist()]
