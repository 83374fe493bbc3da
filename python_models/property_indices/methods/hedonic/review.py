"""A hedonic index for the review: its period's cells are summed again from the records."""

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np
import pyarrow.compute as pc

from property_indices.engine.arrays import Floats, Integers
from property_indices.engine.review.groupwise import moments
from property_indices.engine.review.records import Records, Tables, positions, subset
from property_indices.engine.review.refit import Estimate, Logs, Method, with_huber
from property_indices.engine.series import Plan
from property_indices.methods.hedonic.cells import Cells, segments_of
from property_indices.methods.hedonic.definition import Hedonic
from property_indices.methods.hedonic.design import Basket, Design, Linear
from property_indices.methods.hedonic.formulas import Change, Formula, TimeDummy
from property_indices.methods.hedonic.index import changes, formula_of
from property_indices.methods.hedonic.mix import Mix
from property_indices.methods.hedonic.multilateral import Geks
from property_indices.methods.hedonic.regression import TOLERANCE, Regression
from property_indices.methods.hedonic.support import RowFinder, RowTest


class Refit(Method[Hedonic]):
    source = f"""
        select
            own.* exclude (is_used), own.is_used and cut.record_key is null as is_used
        from ({Method.source}) as own
        left join {{int_hedonic_exclusions}} as cut
            on own.index_key = cut.index_key and own.record_key = cut.record_key
    """

    def __init__(
        self, definition: Hedonic, tables: Tables, records: Records, names: list[str]
    ) -> None:
        super().__init__(definition, tables, records, names)
        levels = tables.of("int_cell_values").filter(pc.field("role") == "level")
        sums, variables = tables.of("int_hedonic_sums"), tables.of("int_hedonic_variables")
        self._whole = Cells(lambda _: sums, variables, lambda _: levels).design(tables.index_key)
        cells = tables.of("int_cell_series", "cell_key, segment")
        cells = cells.filter(pc.field("segment").isin(names))
        self._designs = dict(segments_of(self._whole, cells)) if self._whole else {}
        slots = range(1, len(definition.variables) + 1)
        records["x"] = np.nan_to_num(np.column_stack([records.pop(f"x{at}") for at in slots]))

    def residuals(self, period: int, records: Records) -> tuple[Floats, Floats]:
        """Against the earlier periods alone, which a wild record or a whole place can't sway."""
        design = self._whole
        assert design
        first = int(design.periods[0])
        fit = Regression(design, first, max(first, period - 1), is_pooled=True)
        residuals, sizes = _residuals(
            fit, positions(records["cell_key"], design.cell_keys), records["x"]
        )
        # The fit has seen the earlier records, and so lies nearer to them.
        with np.errstate(invalid="ignore", divide="ignore"):
            unseen = residuals * np.where(sizes > 1, sizes / (sizes - 1), np.nan)
        return np.where(records["period_no"] <= fit.last, unseen, residuals), np.ones(len(sizes))

    def estimate(self, series: int, period: int, base: int, others: list[int]) -> Estimate:
        definition, whole = self.definition, self._designs[self.names[series]]
        needed, base = self._needed(whole.distinct_periods, period, base, max(others) > period)
        kept = np.flatnonzero(np.isin(whole.periods, needed) & (whole.periods != period))
        split = int(np.searchsorted(whole.periods[kept], period))
        every = self.records
        is_needed = np.isin(every["period_no"], needed) & (every["period_no"] != period)
        earlier = subset(every, is_needed & every["is_used"] & (every["series"] == series))

        def logs(records: Records) -> Logs:
            records = subset(
                records, (cells := positions(records["cell_key"], whole.cell_keys)) >= 0
            )
            alike, codes = np.unique(cells[cells >= 0], return_inverse=True)
            own = slice(split, split + len(alike))

            def fit(weights: Floats) -> tuple[Logs, Floats]:
                design = whole.subset(np.insert(kept, split, alike))
                if not len(design.periods):
                    return {}, weights
                design.periods[own] = period
                sums = moments(records["x"], codes, weights * records["weight"])
                design.counts[own], design.means[own], design.comoments[own] = sums
                # The weights must not take a period that has just enough records under the limit.
                design.counts[own] *= 1 + 1e-12
                find_rows = partial(_passing, design, [earlier, records])
                formula = _formula(Plan(0, definition), design, find_rows, period)
                found = _logs(formula, base)
                if formula.is_chained or formula.splice:
                    later = whole.distinct_periods[whole.distinct_periods > needed[-1]]
                    found |= dict.fromkeys(later.tolist(), found[max(found)]) if found else {}
                if definition.estimator == "ols" or period not in formula.fits:
                    return found, weights
                residuals = _residuals(formula.fits[period], split + codes, records["x"])[0]
                return found, residuals - np.average(residuals, weights=weights)

            if definition.estimator == "huber":
                return with_huber(fit, len(codes), period)
            return fit(np.ones(len(codes)))[0]

        return logs

    def _needed(
        self, periods: Integers, period: int, base: int, goes_on: bool
    ) -> tuple[Integers, int]:
        """The periods that the period's value rests on, and the one to measure it from."""
        definition, at = self.definition, int(np.searchsorted(periods, period))
        reach = definition.reach
        if definition.chained or definition.rolls:
            # Two more, to link across a thin period.
            span = (definition.window if definition.rolls and definition.window else 1) + 2
            start = max(at - span, 0)
            return periods[max(start - reach, 0) : at + 1 + span * goes_on], int(periods[start])
        if definition.formula in ("time_dummy", "geks") or period == base:
            return periods, base
        ends = np.array([[base], [period]])
        return periods[((periods >= ends - reach) & (periods <= ends)).any(axis=0)], base


def _bare(value: float) -> Change:
    """A change without its rows' weights and its mix, which are most of the work."""
    nothing = np.zeros(0)
    return Change(Linear(value, nothing, nothing), Mix(nothing, nothing))


class _TimeDummy(TimeDummy):
    def no_change(self) -> Change:
        return _bare(0)

    def change(self, start: int, end: int) -> Change | None:
        pool = self._pool(min(start, end), max(start, end))
        contrast = pool.period_contrast(start, end)
        return None if contrast is None else _bare(float(contrast @ pool.coefficients))


class _Geks(Geks):
    """A Fisher index of two other periods can't move, so it may as well be flat."""

    period: int

    def no_change(self) -> Change:
        return _bare(0)

    def prepare(self, pairs: Iterable[tuple[int, int]]) -> None:
        """Few pairs are compared."""

    def _fisher(self, earlier: int, later: int) -> Change | None:
        if self.period not in (earlier, later):
            return _bare(0)
        fisher = super()._fisher(earlier, later)
        return fisher and _bare(fisher.estimate.value)


def _formula(plan: Plan[Hedonic], design: Design, find_rows: RowFinder, period: int) -> Formula:
    if plan.definition.is_pooled:
        return _TimeDummy(plan, design)
    if plan.definition.formula != "geks":
        return formula_of(plan, design, find_rows)
    formula = _Geks(plan, design, find_rows)
    formula.period = period
    return formula


def _logs(formula: Formula, base: int) -> Logs:
    valued = [no for no, fit in formula.fits.items() if no >= base and not fit.is_thin]
    found = changes(formula, min(valued)) if valued else ()
    return {no: change.estimate.value for no, change, _ in found if change and not change.is_wild}


def _residuals(fit: Regression, cells: Integers, numbers: Floats) -> tuple[Floats, Floats]:
    """With no period's dummy, or NaN for an unknown level. And their absorbed groups' sizes."""
    groups, occurs = fit.absorbed.positions(cells)
    fitted = (fit.group_responses - fit.group_points @ fit.coefficients)[groups]
    fitted += numbers[:, fit.numeric] @ fit.slopes
    for dummies in (one for one in fit.dummies if one is not fit.period_dummies):
        columns, is_present = dummies.positions(cells)
        fitted, occurs = fitted + fit.coefficients[columns], occurs & is_present
    residuals = np.where(occurs & (cells >= 0), numbers[:, fit.response] - fitted, np.nan)
    return residuals, fit.group_counts[groups].astype(np.float64)


def _passing(design: Design, parts: list[Records], tests: Sequence[RowTest]) -> list[Basket]:
    """As `find_rows`, but of the records that were read."""
    rows = {name: np.concatenate([one[name] for one in parts]) for name in parts[0]}
    baskets = []
    for test in tests:
        found = np.full(len(rows["x"]), -1)
        for period in np.unique(design.periods[test.cells]):
            own, at = (
                np.flatnonzero(design.periods[test.cells] == period),
                rows["period_no"] == period,
            )
            places = positions(rows["cell_key"], design.cell_keys[test.cells[own]])
            found = np.where(at & (places >= 0), own[places], found)
        misses = rows["x"][:, list(design.numeric)] @ test.directions - test.targets[found]
        passes = (found >= 0) & (np.linalg.norm(misses, axis=1) <= TOLERANCE)
        cells = test.cells[found[passes]]
        baskets.append(Basket(cells, rows["weight"][passes], rows["x"][passes]))
    return baskets
