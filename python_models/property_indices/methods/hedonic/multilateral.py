"""Formulas that compare more than two periods at once: GEKS, and the splices of rolling windows."""

from collections.abc import Iterable
from itertools import combinations

from property_indices.engine.series import Plan
from property_indices.methods.hedonic.definition import Hedonic
from property_indices.methods.hedonic.design import Design, Linear
from property_indices.methods.hedonic.formulas import Change, Formula, Imputation
from property_indices.methods.hedonic.mix import Mix
from property_indices.methods.hedonic.support import RowFinder


class Geks(Imputation):
    """The mean of the Fisher indices through every period that compares with all the others."""

    no_comparison = "No period's records are comparable with both its own and those of {other}."

    def __init__(self, plan: Plan[Hedonic], design: Design, find_rows: RowFinder) -> None:
        super().__init__(plan, design, find_rows)
        self._formula = "fisher"
        self.roll(plan.definition)
        self._span: tuple[int, int] | None = None
        self._levels: dict[int, Change] = {}
        # Those of the current window. Without one, they would fill memory.
        self._fishers: dict[tuple[int, int], Change | None] = {}

    def no_change(self) -> Change:
        return Change(Linear.zero(self.design), Mix.zero(self.design))

    def prepare(self, pairs: Iterable[tuple[int, int]]) -> None:
        every_pair = combinations(self.fits, 2)
        super().prepare(pair for pair in every_pair if pair[1] - pair[0] < self.window)

    def change(self, start: int, end: int) -> Change | None:
        span = self.span(min(start, end), max(start, end))
        if span != self._span:
            self._fishers = {key: one for key, one in self._fishers.items() if key[0] >= span[0]}
            periods = [period for period in self.fits if span[0] <= period <= span[1]]
            self._span, self._levels = span, self._solve(periods)
        if start not in self._levels or end not in self._levels:
            return None
        return self._levels[end].plus(self._levels[start], -1)

    def _solve(self, periods: list[int]) -> dict[int, Change]:
        """Each period's mean change from those that compare with all."""
        levels, failed = self._mean_changes(periods, periods)
        if not failed:
            return levels
        # One period that compares with nothing must not cost the others their values.
        while not (through := [one for one in periods if not any(one in pair for pair in failed)]):
            worst = max(periods, key=lambda one: (sum(one in pair for pair in failed), one))
            periods = [one for one in periods if one != worst]
            failed = [pair for pair in failed if worst not in pair]
        return self._mean_changes(periods, through)[0]

    def _mean_changes(
        self, periods: list[int], through: list[int]
    ) -> tuple[dict[int, Change], list[tuple[int, int]]]:
        """The changes, and the pairs of periods that can't be compared."""
        levels, failed = dict.fromkeys(periods, self.no_change()), []
        for earlier, later in combinations(periods, 2):
            fisher = self._fisher(earlier, later)
            if fisher is None:
                failed.append((earlier, later))
                continue
            if earlier in through:
                levels[later] = levels[later].plus(fisher, 1 / len(through))
            if later in through:
                levels[earlier] = levels[earlier].plus(fisher, -1 / len(through))
        return levels, failed

    def _fisher(self, earlier: int, later: int) -> Change | None:
        if (earlier, later) in self._fishers:
            return self._fishers[earlier, later]
        fisher = super().change(earlier, later)
        fisher = None if fisher is None or fisher.is_wild else fisher
        if self.splice:
            self._fishers[earlier, later] = fisher
        return fisher


def spliced(formula: Formula, base: int) -> dict[int, Change]:
    """Each period's change from the base, by joining every new window on to the periods before."""
    first, *periods = sorted(formula.fits)
    levels = {first: formula.no_change()}
    for period in periods:
        if routes := _routes(formula, levels, period):
            levels[period] = formula.no_change()
            for earlier, link in routes.items():
                through = levels[earlier].plus(link, 1)
                levels[period] = levels[period].plus(through, 1 / len(routes))
        elif period == base or (len(levels) == 1 and period < base):
            # What came before is cut off from the base.
            levels = {period: formula.no_change()}
    # Each has a weight for every cell, so memory has room for only one set.
    at_base = levels[base]
    return {period: levels.pop(period).plus(at_base, -1) for period in list(levels)}


def _routes(formula: Formula, levels: dict[int, Change], period: int) -> dict[int, Change]:
    """The change from each period that this one is spliced on. One with no value gives way."""
    inside = [one for one in levels if one > period - formula.window] or [max(levels)]
    wanted = period - (formula.window // 2 if formula.splice == "half" else formula.window - 1)
    routes = {}
    for earlier in sorted(inside, key=lambda one: (one < wanted, abs(one - wanted))):
        link = formula.change(earlier, period)
        if link and not link.is_wild:
            routes[earlier] = link
            if formula.splice != "mean":
                break
    return routes
