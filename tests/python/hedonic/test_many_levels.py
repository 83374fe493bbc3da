"""A regression whose matrices are shelved, against least squares on every dummy."""

import numpy as np
import pytest

from property_indices.methods.hedonic import coefficients, shelf
from property_indices.methods.hedonic.design import Design, Factor
from property_indices.methods.hedonic.regression import Regression


def test_shelved_matrices_come_back_as_they_were(monkeypatch):
    monkeypatch.setattr(shelf, "LARGE", 0)
    monkeypatch.setattr(coefficients, "_GROUPS_AT_ONCE", 3)
    draw, periods, size = np.random.default_rng(1), 5, 120
    rows = periods * size
    period = np.repeat(np.arange(periods), size)
    building, street = np.arange(rows) % 8, draw.integers(0, 3, rows)
    area = draw.normal(size=rows)
    price = area + building / 7 + street / 3 + period + draw.normal(size=rows) / 10
    factors = [
        Factor("building", list("abcdefgh"), building),
        Factor("street", list("xyz"), street),
    ]
    means, keys = np.column_stack([price, area]), np.arange(rows, dtype=np.uint64)
    design = Design(keys, period, np.ones(rows), means, np.zeros((rows, 3)), {1: "area"}, factors)

    fits = [Regression(design, one, one) for one in range(periods)]

    for one, fit in enumerate(fits):
        own = period == one
        dummies = [np.eye(3)[street[own]][:, 1:], np.eye(8)[building[own]][:, 1:]]
        matrix = np.column_stack([np.ones(size), area[own], *dummies])
        expected, [squares], *_ = np.linalg.lstsq(matrix, price[own])
        variances = np.linalg.inv(matrix.T @ matrix).diagonal() * squares / (size - len(expected))
        found = coefficients.coefficients(fit, one)
        assert found["estimates"] == pytest.approx(expected)
        assert found["standard_errors"] == pytest.approx(np.sqrt(variances))
