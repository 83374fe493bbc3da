"""A regression's coefficients as people read them: each level against its variable's first."""

from typing import Any

import numpy as np
import pyarrow as pa

from property_indices.hedonic.design import Floats
from property_indices.hedonic.regression import TOLERANCE, Regression

COEFFICIENT_COLUMNS = [
    ("terms", pa.list_(pa.string())),
    ("reference_levels", pa.list_(pa.string())),
    ("estimates", pa.list_(pa.float64())),
    ("standard_errors", pa.list_(pa.float64())),
]


def coefficients(fit: Regression, period: int) -> dict[str, list[Any]]:
    """The columns above. The intercept is that of `period`. What isn't identified is None."""
    numbers = len(fit.numeric)
    reference = np.zeros(fit.width)
    terms = ["intercept", *fit.design.numeric.values()]
    against: list[str | None] = [None] * len(terms)
    # A number is tested by a step of its own size, so that its units don't matter.
    steps = [np.eye(numbers, fit.width) * fit.units[:, None]]
    for dummies in fit.dummies:
        if dummies is fit.period_dummies:
            reference[dummies.first_column + np.searchsorted(dummies.present, period)] = 1
            continue
        reference[dummies.first_column] = 1
        step = np.eye(len(dummies.present) - 1, fit.width, dummies.first_column + 1)
        step[:, dummies.first_column] = -1
        steps.append(step)
    for dummies in (*fit.dummies, fit.absorbed):
        if dummies is not fit.period_dummies:
            first, *others = (dummies.factor.levels[code] for code in dummies.present)
            terms += [f"{dummies.factor.name}={level}" for level in others]
            against += [first] * len(others)

    points, responses, counts = fit.group_points, fit.group_responses, fit.group_counts
    contrasts = np.vstack([reference - points[0], *steps, points[0] - points[1:]])
    between = np.zeros(sum(map(len, steps)))
    values = np.concatenate([responses[:1], between, responses[1:] - responses[0]])
    values += contrasts @ fit.coefficients
    variances = np.concatenate([1 / counts[:1], between, 1 / counts[1:] + 1 / counts[0]])
    variances += ((contrasts @ fit.inverse) * contrasts).sum(axis=1)
    units = np.ones(len(terms))
    units[1 : numbers + 1] = fit.units
    units[np.linalg.norm(contrasts @ fit.null_space, axis=1) > TOLERANCE] = np.nan
    return {
        "terms": terms,
        "reference_levels": against,
        "estimates": _listed(values / units),
        "standard_errors": _listed(np.sqrt(np.maximum(variances, 0) * fit.noise) / units),
    }


def _listed(values: Floats) -> list[float | None]:
    return [None if value != value else value for value in values.tolist()]
