"""What the hedonic Python models return."""

from collections.abc import Iterator
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc
from threadpoolctl import threadpool_limits

from property_indices.engine.local.readings import READINGS_COLUMN
from property_indices.engine.series import Plan, Series, estimates_table
from property_indices.engine.tables import ByIndex, Rows
from property_indices.methods.hedonic import shelf
from property_indices.methods.hedonic.cells import Cells, segments_of
from property_indices.methods.hedonic.definition import Hedonic
from property_indices.methods.hedonic.design import Design
from property_indices.methods.hedonic.formulas import Formula
from property_indices.methods.hedonic.huber import refit
from property_indices.methods.hedonic.index import HEDONIC_COLUMNS, formula_of, hedonic_series
from property_indices.methods.hedonic.outliers import FITS_SCHEMA, period_fits
from property_indices.methods.hedonic.row_passes import find_rows, sum_scatter
from property_indices.methods.hedonic.screening import screen
from property_indices.methods.hedonic.zones import zone_readings

_CELLS_AT_ONCE = 100_000
_SCREENING_SCHEMA = pa.schema(
    [
        ("index_key", pa.int32()),
        ("variable", pa.string()),
        ("correlation", pa.float64()),
        ("r_squared_added", pa.float64()),
    ]
)


def estimate_all(
    plans: list[Plan[Hedonic]], cells: Cells, segments: ByIndex, rows: Rows
) -> pa.Table:
    """`rows` has the table `observations`, of those that are used."""
    readings: list[pa.Table] = []

    def every_series() -> Iterator[Series]:
        for plan in plans:
            if whole := cells.design(plan.index_key):
                members = segments(plan.index_key)
                if zoned := members.filter(pc.field("is_zone")):
                    readings.extend(zone_readings(plan.index_key, whole, zoned))
                designs = segments_of(whole, members.filter(~pc.field("is_zone")))
                for segment, formula in _formulas(plan, designs, rows):
                    scatter = partial(sum_scatter, rows, plan.index_key, formula.design)
                    yield hedonic_series(plan, segment, formula, scatter)

    with shelf.cleared_afterwards():
        estimates = estimates_table(every_series(), [*HEDONIC_COLUMNS, READINGS_COLUMN])
    return pa.concat_tables([estimates, *readings], promote_options="default")


def _formulas(
    plan: Plan[Hedonic], designs: Iterator[tuple[str, Design]], rows: Rows
) -> Iterator[tuple[str, Formula]]:
    """Each segment's regressions. Those of many segments share Huber's passes over the rows."""
    formulas = (
        (segment, formula_of(plan, design, partial(find_rows, rows, plan.index_key, design)))
        for segment, design in designs
    )
    if plan.definition.estimator != "huber":
        yield from formulas
        return
    while batch := list(_some(formulas)):
        fits = dict.fromkeys(fit for _, formula in batch for fit in formula.regressions())
        refit(rows, plan.index_key, list(fits))
        for segment, formula in batch:
            formula.refit = partial(refit, rows, plan.index_key)
            yield segment, formula


def _some(formulas: Iterator[tuple[str, Formula]]) -> Iterator[tuple[str, Formula]]:
    cell_count = 0
    for segment, formula in formulas:
        yield segment, formula
        cell_count += len(formula.design.counts)
        if cell_count > _CELLS_AT_ONCE:
            return


def fit_periods(index_keys: list[int], cells: Cells) -> pa.Table:
    batches: list[pa.RecordBatch] = []
    with threadpool_limits(1), shelf.cleared_afterwards():
        for index_key in index_keys:
            if design := cells.design(index_key):
                batches += period_fits(index_key, design)
    return pa.Table.from_batches(batches, FITS_SCHEMA)


def screen_all(cells: Cells) -> pa.Table:
    rows = []
    with threadpool_limits(1), shelf.cleared_afterwards():
        for index_key in cells.variables["index_key"].unique().to_pylist():
            if design := cells.design(index_key):
                rows += [{"index_key": index_key, **vars(found)} for found in screen(design)]
    return pa.Table.from_pylist(rows, _SCREENING_SCHEMA)
