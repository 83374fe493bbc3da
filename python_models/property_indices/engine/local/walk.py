"""How far, how steadily and how much together the zones stray, estimated from their evidence.

The likelihood is approximate. A path is split into modes that the evidence measures nearly
independently, and the zones into blocks that are taken to be independent.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.linalg import null_space, toeplitz
from scipy.optimize import minimize
from scipy.special import expit, softmax

from property_indices.engine.arrays import Floats, Integers
from property_indices.engine.local.evidence import Evidence
from property_indices.engine.local.nearness import Nearness

Cost = Callable[[Floats], float]

_SHARES = (0.5, 0.8, 0.95)
_ZONES_IN_A_BLOCK, _MOST_BLOCKS, _MOST_MODES = 256, 16, 32
# Weak priors, as centres and widths: for ln of a year's spread, the logit of the steps' correlation
# over a quarter, and ln of a factor on the noise. The first keeps few zones from a spread of 0.
_CENTRES, _WIDTHS = np.array([np.log(0.02), 0.5, 0]), np.array([1.0, 1.2, 0.3])
# A zone may plainly go its own way: with one of these times the others' variance.
_WILDNESS = np.array([1, 6, 36, 216])
_WILDNESS_VOTES = np.array([4, 0.4, 0.1, 0.025])


class Modes:
    """A path is `shapes @ amounts`, and 0 in the first period. The best measured mode is first."""

    def __init__(self, evidence: Evidence, per_year: int) -> None:
        size, self.evidence, self._per_year = evidence.shape[1], evidence, per_year
        sums = np.tri(size, size - 1, -1)
        self._steps = np.linalg.eigh(sums.T @ evidence.pooled() @ sums)[1][:, ::-1]
        self.shapes = sums @ self._steps
        self.totals = evidence.totals @ self.shapes
        self.information = evidence.diagonals(self.shapes)
        # It is nearly a zone's size times a mode's strength.
        self.strengths = self.information.sum(axis=0) / (self.information.sum() or 1)
        self.sizes = self.information.sum(axis=1)
        self._lags = np.array([np.correlate(one, one, "full")[size - 2 :] for one in self._steps.T])
        self._lags[:, 1:] *= 2

    def covariance(self, spread: float, persistence: float) -> Floats:
        """Of one zone's amounts."""
        found: Floats = self._steps.T @ toeplitz(self._by_lag(spread, persistence)) @ self._steps
        return found

    def variances(self, spread: float, persistence: float) -> Floats:
        return self._lags @ self._by_lag(spread, persistence)

    def _by_lag(self, spread: float, persistence: float) -> Floats:
        correlation, year = persistence ** (4 / self._per_year), np.arange(self._per_year)
        of_a_year = (correlation ** np.abs(year - year[:, None])).sum()
        found: Floats = spread**2 / of_a_year * correlation ** np.arange(len(self._steps))
        return found


@dataclass(frozen=True)
class Walk:
    # The standard deviation of a year's change in a deviation.
    spread: float
    # The correlation of two steps that are a quarter apart.
    persistence: float
    # The part of the variance that a zone has in common with the very nearest.
    share: float
    range: float
    # Each zone's variance, as a multiple of the usual.
    wildness: Floats

    def between(self, nearness: Nearness, zones: Integers) -> Floats:
        """The covariance of the zones on the last axis, as a multiple of the usual variance."""
        shared = self.share * np.exp(-nearness.distances(zones) / self.range)
        return np.where(np.eye(zones.shape[-1], dtype=bool), self.wildness[zones, None], shared)


def fit_walk(modes: Modes, nearness: Nearness) -> Walk:
    """Means by posterior weight move little when a few records arrive. The likeliest would jump.

    They are rounded, or the search would blow a machine's last digit up into another index.
    """
    share, reach, at = 0.0, 1.0, _CENTRES
    if len(nearness.ranges):
        tried, costs = [(share, reach), *product(_SHARES, nearness.ranges)], []
        for one in tried:
            least, at = _least(_cost(modes, nearness, *one), at)
            costs.append(least)
        shares, reaches = np.transpose(tried)
        parts = softmax(np.negative(costs)) * shares
        share = float(parts.sum())
        reach = float(np.exp(np.round(parts @ np.log(reaches) / (share or 1), 1)))
        share = round(share, 2)
    cost = _cost(modes, nearness, share, reach)
    at = _least(cost, at)[1].round(1)
    offsets = np.linspace(-3, 3, 61)
    chances = softmax([-cost(at + np.array([offset, 0, 0])) for offset in offsets])
    spread = float(np.sqrt(chances @ np.exp(2 * (at[0] + offsets))))
    persistence = float(expit(at[1]))
    scales = np.sqrt(modes.variances(spread, persistence)[:_MOST_MODES])
    return Walk(spread, persistence, share, reach, _wildness(modes, scales, np.exp(at[2])))


def _cost(modes: Modes, nearness: Nearness, share: float, reach: float) -> Cost:
    """Minus ln of the posterior, as a function of the three numbers of `_CENTRES`."""
    sizes, roots, squares = modes.sizes, [], []
    # A mode that most zones' records can't see says nothing.
    used = np.flatnonzero(2 * (modes.information > 0).sum(0) > (sizes > 0).sum())[:_MOST_MODES]
    walk, blocks = Walk(0, 0, share, reach, np.ones(len(sizes))), nearness.blocks(_ZONES_IN_A_BLOCK)
    for block in blocks[:: -(-len(blocks) // _MOST_BLOCKS)]:
        zones = block[sizes[block] > 0]
        information, scales = modes.information[zones][:, used], np.sqrt(sizes[zones])
        scores = modes.totals[zones][:, used] / np.sqrt(np.where(information, information, np.inf))
        # The headline has taken what all zones share, so only their differences count.
        kept = null_space(scales[None]) if len(zones) > 1 else np.eye(len(zones))
        scaled = scales[:, None] * kept
        values, vectors = np.linalg.eigh(scaled.T @ walk.between(nearness, zones) @ scaled)
        roots.append(np.maximum(values, 0))
        squares.append((vectors.T @ (kept.T @ scores)) ** 2)
    signals, found = np.outer(np.concatenate(roots), modes.strengths[used]), np.vstack(squares)

    def cost(at: Floats) -> float:
        variances = signals * modes.variances(np.exp(at[0]), expit(at[1]))[used] + np.exp(at[2])
        misfit = (np.log(variances) + found / variances).sum()
        return float(misfit + (((at - _CENTRES) / _WIDTHS) ** 2).sum()) / 2

    return cost


def _least(cost: Cost, start: Floats) -> tuple[float, Floats]:
    bounds = np.column_stack([_CENTRES - 8 * _WIDTHS, _CENTRES + 4 * _WIDTHS])
    fit = minimize(cost, start, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-8})
    return fit.fun, fit.x


def _wildness(modes: Modes, scales: Floats, noise: float) -> Floats:
    """From each zone's own evidence. The zones learn from each other how common each degree is."""
    shapes, fits = modes.shapes[:, :_MOST_MODES] * scales, np.empty((len(modes.sizes), 4))
    for zone, totals in enumerate(modes.totals[:, :_MOST_MODES] * scales / noise):
        values, vectors = np.linalg.eigh(modes.evidence.matrix(zone, shapes) / noise)
        widths = 1 + np.outer(_WILDNESS, np.maximum(values, 0))
        fits[zone] = (_WILDNESS[:, None] * (totals @ vectors) ** 2 / widths - np.log(widths)).sum(1)
    chances = np.zeros_like(fits)
    for _ in range(30):
        chances = softmax(
            fits / 2 + np.log(chances.sum(axis=0) - chances + _WILDNESS_VOTES), axis=1
        )
    found: Floats = np.exp(chances @ np.log(_WILDNESS))
    return found
