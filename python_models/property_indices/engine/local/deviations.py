"""Each zone's likeliest deviation, given every zone's evidence, and its error."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.linalg import solve_triangular
from scipy.sparse import csr_array
from scipy.sparse.linalg import LinearOperator, cg, splu

from property_indices.engine.arrays import Floats, Integers
from property_indices.engine.local.evidence import Evidence
from property_indices.engine.local.nearness import Nearness
from property_indices.engine.local.readings import Readings
from property_indices.engine.local.walk import Modes, fit_walk

# The others that a zone depends on in the prior, and those that narrow its interval.
_PARENTS, _NEIGHBOURS = 16, 40
_ZONES_AT_ONCE = 500


class Deviations:
    """Of ln(index), over two periods or more. Only their changes mean anything."""

    def __init__(self, readings: Readings, nearness: Nearness, periods: int, per_year: int) -> None:
        self.nearness, self._zones = nearness, np.arange(len(nearness.points))
        self._evidence = Evidence(readings, len(self._zones), periods)
        self._modes = Modes(self._evidence, per_year)
        self._order = np.argsort(-self._modes.sizes.round(6), kind="stable")
        self.walk = fit_walk(self._modes, nearness)
        self._prior = self._modes.covariance(self.walk.spread, self.walk.persistence)

    def paths(self) -> Floats:
        """A row for each zone, by conjugate gradients."""
        modes, root = self._modes, self._root_in_space()
        # In these shapes the prior's amounts are independent, and the evidence's nearly so.
        whole = np.linalg.cholesky(self._prior)
        turn = whole @ np.linalg.eigh(whole.T * modes.strengths @ whole)[1]
        shapes, shape, size = modes.shapes @ turn, modes.totals.shape, modes.totals.size

        def times(flat: Floats) -> Floats:
            amounts = flat.reshape(shape)
            found: Floats = self._evidence.times(amounts @ shapes.T) @ shapes
            found += root.T @ (root @ amounts)
            return found.ravel()

        guess = _preconditioner(root, self._order, self._evidence.diagonals(shapes))
        amounts, failure = cg(
            LinearOperator((size, size), times, dtype=float),
            (modes.totals @ turn).ravel(),
            rtol=1e-10,
            M=LinearOperator((size, size), guess, dtype=float),
        )
        assert not failure, "the matrix is positive definite"
        found: Floats = amounts.reshape(shape) @ shapes.T
        return found

    def covariances(self) -> Iterator[Floats]:
        """Of each zone's path: exact in its own evidence, and approximate in its neighbours'."""
        shapes, in_time = self._modes.shapes, np.linalg.inv(self._prior)
        for zone, left in enumerate(self._left_by_neighbours()):
            precision = in_time / np.sqrt(np.outer(left, left))
            root = np.linalg.cholesky(precision + self._evidence.matrix(zone, shapes))
            half = solve_triangular(root, shapes.T, lower=True, check_finite=False)
            yield half.T @ half

    def _root_in_space(self) -> csr_array:
        """Of the zones' precision. As in Vecchia's method, each depends on a few larger ones."""
        order = self._order
        rows, columns, values = [order[:1]], [order[:1]], [self.walk.wildness[order[:1]] ** -0.5]
        done = 1
        while done < len(order):
            own = order[done : done + 1 + min(done // 20, _ZONES_AT_ONCE)]
            zones = np.column_stack([self.nearness.nearest(own, order[:done], _PARENTS), own])
            last = np.linalg.inv(self.walk.between(self.nearness, zones))[:, -1]
            rows.append(np.repeat(own, zones.shape[1]))
            columns.append(zones.ravel())
            values.append((last / np.sqrt(last[:, -1:])).ravel())
            done += len(own)
        root = csr_array((np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))))
        root.eliminate_zeros()
        return root

    def _left_by_neighbours(self) -> Iterator[Floats]:
        """For each zone and mode, the share of the usual variance that the others leave open."""
        modes = self._modes
        signals = modes.strengths * self._prior.diagonal()
        for own in np.array_split(self._zones, -(-len(self._zones) // _ZONES_AT_ONCE)):
            others = self.nearness.nearest(own, self._zones, _NEIGHBOURS if self.walk.share else 1)
            roots = np.sqrt(modes.sizes[others]) * (others != own[:, None])
            matrices = self.walk.between(self.nearness, np.column_stack([others, own]))
            scaled = matrices[:, :-1, :-1] * roots[:, :, None] * roots[:, None]
            values, vectors = np.linalg.eigh(scaled)
            pulls = np.einsum("zij,zi->zj", vectors, matrices[:, -1, :-1] * roots) ** 2
            gains = signals / (1 + np.maximum(values, 0)[:, :, None] * signals)
            yield from matrices[:, -1, -1:] - np.einsum("zj,zjk->zk", pulls, gains)


def _preconditioner(root: csr_array, order: Integers, own: Floats) -> Callable[[Floats], Floats]:
    """A rough solution. `root` is triangular in that `order`, and `own` is the evidence's diagonal.

    A well measured mode needs only its diagonal. A faint one is nearly all prior, so its evidence
    is added to the root's diagonal, and the triangles are solved.
    """
    pivots = root.diagonal()[:, None] ** 2
    diagonal = own + (root**2).sum(axis=0)[:, None]
    smoothest = (root.sum(axis=1) ** 2).mean()
    is_faint = own.mean(axis=0) ** 2 < smoothest * pivots.mean()
    triangle = splu(root[order][:, order].T.tocsc(), "NATURAL", diag_pivot_thresh=0)
    faint = np.ix_(order, is_faint)
    shares = (pivots / (pivots + own))[faint]

    def guess(flat: Floats) -> Floats:
        given = flat.reshape(own.shape)
        found: Floats = given / diagonal
        found[faint] = triangle.solve(shares * triangle.solve(given[faint]), "T")
        return found.ravel()

    return guess
