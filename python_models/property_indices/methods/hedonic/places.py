"""The key `places`: a factor whose levels each regression chooses from its own records."""

from dataclasses import dataclass

import numpy as np

from property_indices.engine.arrays import Flags, Floats, Integers
from property_indices.engine.places import FEWEST_RECORDS
from property_indices.methods.hedonic.design import Dummies, Factor

# Its name among the variables. No place's own name is ever given.
PLACES = "places"


@dataclass(frozen=True)
class Places(Factor):
    """`codes` has each cell's row of `ladders`, which holds its places from narrow to wide.

    A blank is 0. So is the last of each row: the one place of the records that have no other.
    """

    ladders: Integers
    fewest: int = FEWEST_RECORDS

    @classmethod
    def of(cls, nested: Integers) -> "Places":
        """From `nested_places`, whose narrower places have the larger numbers."""
        _, firsts, codes = np.unique(nested.max(axis=1), return_index=True, return_inverse=True)
        return cls(PLACES, [], codes, np.pad(nested[firsts], ((0, 0), (0, 1))))

    def choose(self, cells: slice, counts: Floats) -> tuple["PlaceDummies", Integers]:
        """The places that have an effect in a regression of some cells, and each cell's."""
        rows, codes = np.unique(self.codes[cells], return_inverse=True)
        sizes, chosen = np.bincount(codes, counts), np.zeros(len(rows), np.int64)
        for places in self.ladders[rows].T:
            own = np.unique(places, return_inverse=True)[1]
            chosen = np.maximum(chosen, places * (np.bincount(own, sizes) >= self.fewest)[own])
        present, groups = np.unique(chosen, return_inverse=True)
        return PlaceDummies(self, present), groups[codes]

    @classmethod
    def settled(cls, groups: Integers) -> "Places":
        """Each cell keeps its group, whatever its weight."""
        return cls(PLACES, [], groups, np.arange(groups.max() + 1)[:, None], fewest=0)


@dataclass(frozen=True)
class PlaceDummies(Dummies):
    factor: Places

    def positions(self, cells: slice | Integers) -> tuple[Integers, Flags]:
        """The narrowest of each cell's places that has an effect, and whether any has."""
        ladders = self.factor.ladders[self.factor.codes[cells]]
        found = np.searchsorted(self.present, ladders).clip(max=len(self.present) - 1)
        # A blank is taken only if nothing else is, since it is the least.
        narrowest = np.where(self.present[found] == ladders, found, -1).max(axis=1)
        return np.maximum(narrowest, 0), narrowest >= 0
