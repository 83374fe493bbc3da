"""What the records say of each zone's path, as normal equations."""

import numpy as np
from scipy.sparse import csr_array

from property_indices.engine.arrays import Floats
from property_indices.engine.local.readings import Readings


class Evidence:
    """The readings with their groups' levels taken out. A path has a value for each period."""

    def __init__(self, readings: Readings, zone_count: int, period_count: int) -> None:
        self.shape = zone_count, period_count
        order = np.lexsort((readings.periods, readings.groups, readings.zones))
        zones, groups, periods, weights, values = (one[order] for one in vars(readings).values())
        groups = np.cumsum((np.diff(groups, prepend=-1) != 0) | (np.diff(zones, prepend=-1) != 0))
        sizes = np.bincount(groups, weights, 1)
        centred = values - np.bincount(groups, weights * values)[groups] / sizes[groups]
        places, size = zones * period_count + periods, zone_count * period_count
        self.totals = np.bincount(places, weights * centred, size).reshape(self.shape)
        self._weights = np.bincount(places, weights, size).reshape(self.shape)
        self._parts = groups, periods, weights / np.sqrt(sizes[groups])
        self._levels = csr_array((self._parts[2], (groups, places)), shape=(len(sizes), size))
        self._starts = np.searchsorted(zones, np.arange(zone_count + 1))

    def times(self, paths: Floats) -> Floats:
        """Each zone's matrix times its path."""
        levels = self._levels.T @ (self._levels @ paths.ravel())
        found: Floats = self._weights * paths - levels.reshape(self.shape)
        return found

    def matrix(self, zone: int, shapes: Floats) -> Floats:
        """One zone's matrix, for the amounts of some shapes of path."""
        levels = self._zone_levels(zone) @ shapes
        found: Floats = shapes.T * self._weights[zone] @ shapes - levels.T @ levels
        return found

    def diagonals(self, shapes: Floats) -> Floats:
        """Of every zone's `matrix`."""
        whole = self._weights @ shapes**2
        levels = [((self._zone_levels(zone) @ shapes) ** 2).sum(0) for zone in range(len(whole))]
        # What is left of a zone with one period is rounding.
        return np.where(whole - levels > 1e-9 * whole, whole - levels, 0)

    def pooled(self) -> Floats:
        """The sum of the zones' matrices, for the periods."""
        groups, periods, parts = self._parts
        levels = csr_array((parts, (groups, periods)), shape=(self._levels.shape[0], self.shape[1]))
        found: Floats = np.diag(self._weights.sum(axis=0)) - (levels.T @ levels).toarray()
        return found

    def _zone_levels(self, zone: int) -> Floats:
        groups, periods, parts = (one[slice(*self._starts[zone : zone + 2])] for one in self._parts)
        count, width = (groups[-1] - groups[0] + 1 if len(groups) else 0), self.shape[1]
        sums = np.bincount((groups - groups[:1]) * width + periods, parts, count * width)
        return np.asarray(sums, np.float64).reshape(count, width)
