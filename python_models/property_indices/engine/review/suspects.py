"""Find the groups of a period's records whose pull on the index is most beyond chance."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import log, sqrt

import numpy as np

from property_indices.engine.arrays import Flags, Floats, Integers
from property_indices.engine.review.groups import Grouping

MOST_MOVERS = 10
# A narrower group that has this share of a group's effect is named in its place.
_NEARLY_ALL = 0.8


@dataclass(frozen=True)
class Pulls:
    """Of the records of a period, and of the sample before it."""

    # Their positions among all the records that were read.
    rows: Integers
    periods: Integers
    # Those of a period add up to 1, and its `effects` on ln(index) to 0.
    weights: Floats
    effects: Floats
    # The standard deviation of a record's effect, over its weight.
    scatter: float


@dataclass(frozen=True)
class Suspect:
    grouping: Grouping
    # Among the period's records.
    is_member: Flags
    # Its effect on ln(index) that is neither usual for it nor another suspect's.
    surprise: float
    # The most that chance would give any group of its kind and size.
    chance: float


def score(effects: Floats | float, chances: Floats | float) -> Floats:
    """How far effects are beyond chance. Those within it are in the order of how near they come."""
    sizes = np.abs(effects)
    return np.where(sizes > chances, sizes - chances, sizes / np.maximum(chances, 1e-12) - 1)


class _Groups:
    """The groups of one grouping in the period. Code 0 is for records that are in none."""

    def __init__(self, grouping: Grouping, pulls: Pulls, is_now: Flags, change: float) -> None:
        self.grouping = grouping
        every = grouping.codes[pulls.rows]
        known, codes = np.unique(np.append(-1, every[is_now]), return_inverse=True)
        self.codes, self.sizes = codes[1:], np.bincount(codes[1:], minlength=len(known))
        weights = pulls.weights[is_now]
        self.is_open = (known >= 0) & (self.sizes < is_now.sum()) & (self.sum(weights) > 0)
        self.is_open &= self.sizes >= (1 if grouping.kind == "record" else 2)
        self.effects, variances = self.sum(pulls.effects[is_now]), self.sum(weights**2)
        self.usual = np.zeros(len(known))
        if grouping.field and not is_now.all():
            # A dear place pulls a median up in every period, and that is no news.
            at = np.searchsorted(known, every).clip(max=len(known) - 1)
            is_earlier = ~is_now & (known[at] == every)
            count = len(np.unique(pulls.periods)) - 1
            self.usual = np.bincount(at, pulls.effects * is_earlier, len(known)) / count
            variances *= 1 + is_now.sum() / (~is_now).sum()
        deviations = max(2, sqrt(2 * log(max(self.is_open.sum(), 1))))
        self.chances = deviations * pulls.scatter * np.sqrt(variances)
        if self.is_open.sum() == 2:
            # Each is as far from the other. The one that stayed where the index was is no mover.
            gaps = self.effects / np.maximum(self.sum(weights), 1e-12)
            self.is_open &= ~(np.abs(gaps + change) < np.abs(gaps) / 3)

    def sum(self, values: Floats | Flags) -> Floats:
        return np.bincount(self.codes, values, len(self.sizes)).astype(np.float64)

    def surprises(self, effects: Floats, is_taken: Flags) -> Floats:
        """0 for a group that mostly repeats the suspects so far."""
        own, taken = self.sum(effects), self.sum(is_taken)
        is_new = (2 * taken < self.sizes) & ((taken == 0) | (2 * abs(own) > abs(self.effects)))
        least = np.clip(own - self.usual, np.minimum(own, 0), np.maximum(own, 0))
        found: Floats = least * (self.is_open & is_new)
        return found


def suspects(
    groupings: list[Grouping], pulls: Pulls, period: int, change: float
) -> Iterator[Suspect]:
    """One at a time, each judged as if those before it were gone. `change` is that of ln(index)."""
    is_now = pulls.periods == period
    every = [_Groups(grouping, pulls, is_now, change) for grouping in groupings]
    weights, effects = pulls.weights[is_now], pulls.effects[is_now]
    is_taken = np.zeros(len(weights), bool)
    for _ in range(MOST_MOVERS):
        surprises = [one.surprises(effects, is_taken) for one in every]
        scores = [score(own, one.chances) for own, one in zip(surprises, every, strict=True)]
        # Rounding must not choose between groups of the same records.
        at = int(np.argmax([round(own.max(), 12) for own in scores]))
        code = int(scores[at].argmax())
        if abs(surprises[at][code]) < 1e-12:
            return
        is_member, whole = every[at].codes == code, surprises[at][code]
        for place, one in enumerate(every[:at]):
            is_part = one.sum(is_member) >= _NEARLY_ALL * one.sizes
            is_part &= (one.sizes < is_member.sum()) | (not one.grouping.field)
            if (parts := is_part * surprises[place] / whole).max() >= _NEARLY_ALL:
                at, code = place, int(parts.argmax())
                break
        is_member = every[at].codes == code
        yield Suspect(every[at].grouping, is_member, surprises[at][code], every[at].chances[code])
        is_taken |= is_member
        weights, effects = weights * ~is_taken, effects * ~is_taken
        effects = effects - weights * effects.sum() / (weights.sum() or 1)
