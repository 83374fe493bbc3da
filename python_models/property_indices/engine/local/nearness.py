"""Which zones move together: those that lie near each other, or else those in the same place."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from property_indices.engine.arrays import Floats, Integers

_EARTH_KM = 6371.0088
# The distance between zones that have nothing to do with each other.
_APART = 1e7


@dataclass(frozen=True)
class Nearness:
    """Zones as points in km, or else as `groups`: a column of codes for each level of `within`."""

    points: Floats
    groups: Integers | None = None

    @classmethod
    def of(cls, latitudes: Floats, longitudes: Floats, groups: Integers) -> "Nearness":
        """`groups` runs from narrow to wide, and a code is of a place within those after it."""
        north, east = np.radians(latitudes), np.radians(longitudes)
        flat = np.cos(north)
        points = np.column_stack([flat * np.cos(east), flat * np.sin(east), np.sin(north)])
        points *= _EARTH_KM
        is_placed = ~np.isnan(points).any(axis=1)
        if 2 * is_placed.sum() < len(points):
            return cls.in_groups(groups)
        # A zone with no centre lies amid the others of its place, or else far from all.
        for codes in groups.T:
            counts = np.bincount(codes, is_placed)[codes]
            sums = [np.bincount(codes, np.where(is_placed, axis, 0))[codes] for axis in points.T]
            is_found = np.isnan(points[:, 0]) & (counts > 0)
            points[is_found] = np.column_stack(sums)[is_found] / counts[is_found, None]
        return cls(np.where(np.isnan(points), _APART * np.c_[1 : len(points) + 1], points))

    @classmethod
    def in_groups(cls, groups: Integers) -> "Nearness":
        """With no columns, no zone is near another."""
        order = np.lexsort([np.arange(len(groups)), *groups.T])
        # On a line, each wider place lies further from the next than all its parts together.
        gaps = (np.diff(groups[order], axis=0) != 0).any(axis=1) * float(len(groups))
        gaps += (np.diff(groups[order][:, 1:], axis=0) != 0).any(axis=1) * float(len(groups)) ** 2
        line = np.empty(len(groups))
        line[order] = np.r_[0, np.cumsum(gaps + 1)]
        return cls(line[:, None], groups)

    def distances(self, zones: Integers) -> Floats:
        """Between each two of the zones on the last axis: in km, or in levels of `within`."""
        if self.groups is None:
            axes = np.moveaxis(self.points[zones], -1, 0)
            found: Floats = np.sqrt(sum((one[..., None] - one[..., None, :]) ** 2 for one in axes))
            return found
        own = self.groups[zones]
        levels = (own[..., None, :] != own[..., None, :, :]).sum(axis=-1)
        is_other = zones[..., None] != zones[..., None, :]
        return np.where((levels == own.shape[-1]) & is_other, _APART, levels)

    @cached_property
    def ranges(self) -> Floats:
        """The distances to try for that over which the correlation falls by a factor of e."""
        if self.groups is not None:
            return np.array([0.5, 1.5, 4.5])[: max(2 * self.groups.shape[1] - 1, 0)]
        gaps = self._tree(slice(None)).query(self.points, [2])[0]
        gaps = gaps[(gaps > 0) & (gaps < _APART)]
        return np.geomspace(1, 40, 5) * (float(np.median(gaps)) if len(gaps) else 1)

    def blocks(self, size: int) -> list[Integers]:
        """The zones in compact lots of about equal size."""
        return np.array_split(self._tree(slice(None)).indices, -(-len(self.points) // size))

    def nearest(self, zones: Integers, among: Integers, count: int) -> Integers:
        """For each zone, some others that tell most about it."""
        count = min(count, len(among))
        found: Integers = self._tree(among).query(self._origins[zones], np.arange(1, count + 1))[1]
        return among[found]

    @cached_property
    def _origins(self) -> Floats:
        """The zones of a place all look to the same few, and so move with them."""
        if self.groups is None or not self.groups.size:
            return self.points
        firsts = np.full(self.groups[:, 0].max() + 1, np.inf)
        np.minimum.at(firsts, self.groups[:, 0], self.points[:, 0])
        return firsts[self.groups[:, :1]]

    def _tree(self, zones: Integers | slice) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self.points[zones])
