"""Least squares from the cells' sums.

The places are absorbed, or else the variable with most levels: its groups' means are taken out, so
its size never enters a matrix. Every other level has a column and none is dropped. What the data
can't tell apart is the null space of the normal equations, and only what doesn't depend on it is
ever used. So no result depends on a reference level, the order of variables or their units. Rank is
judged from a regression's own rows alone, so a wild value in one period can't reach another's.
"""

from functools import reduce
from operator import iadd
from typing import Any, cast

import numpy as np

from property_indices.engine.arrays import Flags, Floats, Integers
from property_indices.engine.huber import Scores
from property_indices.methods.hedonic.design import (
    LOG_PRICE,
    Basket,
    Design,
    Dummies,
    Factor,
    Linear,
)
from property_indices.methods.hedonic.places import Places
from property_indices.methods.hedonic.shelf import Shelved

# An eigenvalue of the scaled normal equations under the first of these may be rounding, and one
# under the second is. Between them lie such variables as a cubic in raw years.
_DOUBTFUL_EIGENVALUE, _NULL_EIGENVALUE = 1e-10, 1e-14
# A variable that varies by less than this share of its size is constant.
_CONSTANT = 1e-13
# The grid of `cross_products` adds at most this share to a variance, for each row of a cell.
_GRID_NOISE = 2.0**-62
# How far a row may lie from what a regression identifies, in standard deviations.
TOLERANCE = 1e-4


class Regression:
    """The fit over the periods `first` to `last`, with a dummy for each if `is_pooled`."""

    def __init__(
        self,
        design: Design,
        first: int,
        last: int,
        *,
        response: int = LOG_PRICE,
        is_pooled: bool = False,
    ) -> None:
        self.design, self.first, self.last = design, first, last
        self.cells = design.cells_between(first, last)
        self.counts = design.counts[self.cells]
        self.size = float(self.counts.sum())
        self.numeric, self.response = list(design.numeric), response
        # `huber.refit` sets these, with new `coefficients`, `group_responses` and `noise`.
        self.huber_scores: Scores | None = None
        self.huber_note: str | None = None
        self._lay_out(is_pooled)
        self._solve(response)

    @property
    def is_thin(self) -> bool:
        return self.degrees_of_freedom < 1

    @property
    def rows(self) -> Basket:
        return self.design.basket(self.first, self.last)

    @property
    def slopes(self) -> Floats:
        return self.coefficients[: len(self.numeric)]

    @property
    def has_places(self) -> bool:
        return isinstance(self.absorbed.factor, Places)

    @property
    def group_points(self) -> Floats:
        """Each absorbed group's mean of each column. With places, it is a sparse array."""
        return self._points.get()

    @property
    def inverse(self) -> Floats:
        return self._inverse.get()

    @property
    def null_space(self) -> Floats:
        return self._null_space.get()

    def at_cells(self) -> Floats:
        """The fitted response of each cell's mean row."""
        fitted: Floats = self.group_responses[self.groups] + self.along(self.coefficients)
        return fitted

    def residual_sums(self) -> tuple[Floats, Floats]:
        """For each cell: alone, and times each numeric regressor's distance from its mean."""
        if self.huber_scores:
            return self.huber_scores.totals, self.huber_scores.by_number
        design = self.design
        factors = np.zeros(design.means.shape[1])
        factors[self.response], factors[self.numeric] = 1, -self.slopes
        totals = self.counts * (design.means[self.cells, self.response] - self.at_cells())
        return totals, design.within_times(self.cells, factors)[:, self.numeric]

    def _lay_out(self, is_pooled: bool) -> None:
        design = self.design
        constant = Factor("", [""], np.broadcast_to(np.int64(0), design.periods.shape))
        occurring = [
            Dummies(factor, np.flatnonzero(np.bincount(factor.codes[self.cells])))
            for factor in design.factors
            if not isinstance(factor, Places)
        ]
        others = sorted(occurring, key=lambda dummies: (-len(dummies.present), dummies.factor.name))
        self.absorbed: Dummies
        if places := [factor for factor in design.factors if isinstance(factor, Places)]:
            self.absorbed, self.groups = places[0].choose(self.cells, self.counts)
        else:
            self.absorbed, *others = others or [Dummies(constant, np.zeros(1, np.int64))]
            self.groups = self.absorbed.positions(self.cells)[0]
        if is_pooled:
            periods = design.distinct_periods[design.periods_between(self.first, self.last)]
            others.append(Dummies(Factor("period", [], design.periods), periods))
        self.width = len(self.numeric)
        self.dummies = []
        for dummies in others:
            self.dummies.append(Dummies(dummies.factor, dummies.present, self.width))
            self.width += len(dummies.present)
        self.period_dummies = self.dummies[-1] if is_pooled else None
        # Every window of a rolling formula keeps these.
        narrow = np.min_scalar_type(self.width)
        self.columns = [one.positions(self.cells)[0].astype(narrow) for one in self.dummies]
        self.group_counts = np.bincount(self.groups, self.counts)

    def _solve(self, response: int) -> None:
        design, counts, numbers = self.design, self.counts, len(self.numeric)
        variables = [*self.numeric, response]
        means = design.means[self.cells][:, variables]
        size, origin = np.abs(means).max(axis=0), means[0]
        means = means - origin
        group_means = _sums(self.groups, counts[:, None] * means, len(self.group_counts))
        group_means /= self.group_counts[:, None]
        deviations = design.deviations(self.first, self.last)[variables]
        varies = deviations > _CONSTANT * size
        self.centred = (means - group_means[self.groups]) * varies
        group_means += origin
        within = design.within[design.periods_between(self.first, self.last)].sum(axis=0)
        products = self.centred.T @ (counts[:, None] * self.centred)
        products += within[np.ix_(variables, variables)] * np.outer(varies, varies)

        # Centred numbers sum to zero in each group, so their products with dummies need no more.
        mixed = np.zeros((self.width, numbers + 1))
        normal = np.zeros((self.width, self.width))
        for columns in self.columns:
            mixed += _sums(columns, counts[:, None] * self.centred, self.width)
            for other_columns in self.columns:
                normal += _crosstab(columns, other_columns, counts, normal.shape)
        level_counts = normal.diagonal()[numbers:].copy()
        shares = self._level_counts()
        normal -= dense(shares.T @ (shares / self.group_counts[:, None]))
        mixed[:numbers] = products[:numbers]
        normal[:, :numbers] = mixed[:, :numbers]
        normal[:numbers] = mixed[:, :numbers].T
        self._group_numbers = group_means[:, :numbers]
        self._points = Shelved(
            self._points_of(shares), lambda: self._points_of(self._level_counts())
        )
        del shares
        self.group_responses = group_means[:, -1]

        self.varies = varies[:numbers]
        self.units = np.where(varies, deviations, np.maximum(size, 1))[:numbers]
        scale = np.concatenate([self.units * np.sqrt(self.size), np.sqrt(level_counts)])
        values, vectors = np.linalg.eigh(normal / np.outer(scale, scale))
        vectors /= scale[:, None]
        is_null = self._are_null(values, vectors, size[:numbers])
        # The inverse is `root @ root.T`. Multiplied out, it loses digits to a weak direction.
        root = vectors[:, ~is_null] / np.sqrt(values[~is_null])
        root[:numbers][~self.varies] = 0
        self._root, self._inverse = Shelved(root), Shelved(root @ root.T)
        self._null_space = Shelved(vectors[:, is_null] * np.sqrt(self.size))
        self.coefficients: Floats = self.solved(mixed[:, -1])

        residual = max(float(products[-1, -1] - self.coefficients @ mixed[:, -1]), 0.0)
        total = float(deviations[-1] ** 2 * self.size)
        self.r_squared = 1 - residual / total if varies[-1] else None
        self.degrees_of_freedom = self.size - len(self.group_counts) - int((~is_null).sum())
        self.noise = residual / self.degrees_of_freedom if not self.is_thin else 0.0

    def _level_counts(self) -> Floats:
        """Each absorbed group's count of rows with each other level."""
        shape = len(self.group_counts), self.width
        if self.has_places:
            # A street has records in few of the periods.
            from scipy.sparse import csr_array

            tables = (csr_array((self.counts, (self.groups, at)), shape) for at in self.columns)
            return cast(Floats, sum(tables, csr_array(shape)))
        tables = (_crosstab(self.groups, columns, self.counts, shape) for columns in self.columns)
        return reduce(iadd, tables) if self.columns else np.zeros(shape)

    def _points_of(self, shares: Floats) -> Floats:
        numbers = len(self.numeric)
        if self.has_places:
            from scipy.sparse import csr_array, hstack

            parts = [
                csr_array(self._group_numbers),
                shares[:, numbers:] / self.group_counts[:, None],
            ]
            return cast(Floats, hstack(parts, format="csr"))
        shares /= self.group_counts[:, None]
        shares[:, :numbers] = self._group_numbers
        return shares

    def _are_null(self, values: Floats, vectors: Floats, sizes: Floats) -> Flags:
        """Whether the rows' spread along each eigenvector is no more than rounding could make."""
        numbers = len(self.numeric)
        rounding = np.hypot(
            np.finfo(float).eps * sizes, np.sqrt(_GRID_NOISE * self.counts.max()) * self.units
        )
        noise = self.size * ((rounding * self.varies) @ np.abs(vectors[:numbers])) ** 2
        floors = np.maximum(10 * noise, _NULL_EIGENVALUE)
        is_null: Flags = values < floors
        for at in np.flatnonzero(~is_null & (values < _DOUBTFUL_EIGENVALUE)):
            # Measured cell by cell, it is free of the rounding in the normal equations.
            direction = vectors[:, at]
            within = self.design.spread_along(
                self.cells, (direction[:numbers] * self.varies)[:, None]
            )
            is_null[at] = self.counts @ (self.along(direction) ** 2 + within) < floors[at]
        return is_null

    def solved(self, products: Floats) -> Floats:
        """The solution of the normal equations for a right-hand side."""
        root = self._root.get()
        solution: Floats = root @ (root.T @ products)
        return solution

    def units_against(self, other: "Regression") -> Floats:
        """`units`, where a constant takes the size of the other's distances from it, if less."""
        value, basket = self._group_numbers[0], other.rows
        distances = np.hypot(
            basket.counts @ (basket.means[:, self.numeric] - value) / basket.size,
            other.units * other.varies,
        )
        units = np.maximum(np.minimum(distances, self.units), np.abs(value) * _CONSTANT / TOLERANCE)
        return np.where(self.varies | (units == 0), self.units, units)

    def departures(self, cells: slice, null_space: Floats) -> tuple[Floats, Flags]:
        """How far each cell's mean row lies outside what is identified, and if its levels occur."""
        groups, occurs = self.absorbed.positions(cells)
        numbers = self.design.means[cells][:, self.numeric]
        departures = numbers @ null_space[: len(self.numeric)]
        departures -= (self.group_points @ null_space)[groups]
        for dummies in self.dummies:
            columns, present = dummies.positions(cells)
            departures += null_space[columns]
            occurs &= present
        return departures, occurs

    def locate(self, basket: Basket) -> tuple[Floats, Floats]:
        """The share of some rows in each absorbed group, and their mean of each column."""
        weights = basket.counts / basket.size
        own = basket.cells - self.cells.start
        is_own = ((own >= 0) & (own < len(self.groups))).all()
        groups = self.groups[own] if is_own else self.absorbed.positions(basket.cells)[0]
        group_weights = _sums(groups, weights[:, None], len(self.group_counts))[:, 0]
        point = np.zeros(self.width)
        point[: len(self.numeric)] = weights @ basket.means[:, self.numeric]
        for dummies in self.dummies:
            point += np.bincount(dummies.positions(basket.cells)[0], weights, self.width)
        return group_weights, point

    def fitted(self, basket: Basket) -> Linear:
        """The mean fitted response of rows that this regression identifies."""
        group_weights, point = self.locate(basket)
        return self._linear(group_weights, point - group_weights @ self.group_points)

    def along(self, direction: Floats) -> Floats:
        """Each cell's mean row, less that of its group, times a value for each column."""
        numbers = len(self.numeric)
        products: Floats = self.centred[:, :numbers] @ direction[:numbers]
        of_dummies = np.concatenate([np.zeros(numbers), direction[numbers:]])
        products -= (self.group_points @ of_dummies)[self.groups]
        for columns in self.columns:
            products += direction[columns]
        return products

    def period_contrast(self, start: int, end: int) -> Floats | None:
        """The difference of two period dummies, if the data identify it."""
        assert self.period_dummies is not None
        contrast = np.zeros(self.width)
        columns = np.searchsorted(self.period_dummies.present, (start, end))
        contrast[self.period_dummies.first_column + columns] = (-1, 1)
        return contrast if np.linalg.norm(contrast @ self.null_space) <= TOLERANCE else None

    def weigh(self, contrast: Floats) -> Linear:
        """A contrast of the coefficients, with each row's weight in it."""
        return self._linear(np.zeros(len(self.group_counts)), contrast)

    def _linear(self, group_weights: Floats, contrast: Floats) -> Linear:
        numbers = len(self.numeric)
        direction = self.solved(contrast)
        offsets = (group_weights / self.group_counts)[self.groups] + self.along(direction)
        zero = Linear.zero(self.design)
        zero.offsets[self.cells] = offsets
        zero.slopes[self.design.periods_between(self.first, self.last)] = direction[:numbers]
        value = group_weights @ self.group_responses + contrast @ self.coefficients
        return Linear(float(value), zero.offsets, zero.slopes)


def dense(matrix: Any) -> Floats:
    return cast(Floats, matrix if isinstance(matrix, np.ndarray) else matrix.toarray())


def _sums(positions: Integers, values: Floats, size: int) -> Floats:
    """The sum of each column of `values` at each position."""
    return np.column_stack([np.bincount(positions, column, size) for column in values.T])


def _crosstab(rows: Integers, columns: Integers, counts: Floats, shape: tuple[int, ...]) -> Floats:
    flat = np.bincount(rows.astype(np.int64) * shape[1] + columns, counts, shape[0] * shape[1])
    return flat.reshape(shape).astype(np.float64, copy=False)
