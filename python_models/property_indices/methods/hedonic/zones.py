"""`local`: how far each zone's prices lie from one regression of all periods and zones."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from property_indices.engine.arrays import Flags, Floats, Integers, combined
from property_indices.engine.local.readings import Readings, readings_table, record_weights
from property_indices.methods.hedonic.design import LOG_PRICE, Design
from property_indices.methods.hedonic.places import Places
from property_indices.methods.hedonic.regression import Regression

# A variable with more levels is a place, such as a street, and gets a level in each zone apart.
_MOST_LEVELS = 100


def zone_readings(index_key: int, design: Design, cells: pa.Table) -> list[pa.Table]:
    """`cells` has the `segment` of each `cell_key` that is in a zone."""
    cells = cells.sort_by("cell_key")
    keys = cells["cell_key"].to_numpy()
    names, codes = np.unique(cells["segment"].to_numpy(), return_inverse=True)
    places = np.minimum(np.searchsorted(keys, design.cell_keys), len(keys) - 1)
    # The records of no zone are one more.
    zones = np.where(keys[places] == design.cell_keys, codes[places], len(names))
    span = int(design.periods[0]), int(design.periods[-1])
    plain, groups, factors = Regression(design, *span, is_pooled=True), zones, design.factors
    if plain.has_places or len(plain.group_counts) > _MOST_LEVELS:
        groups = combined(zones, plain.groups)
        factors = [factor for factor in factors if factor is not plain.absorbed.factor]
    zoned = replace(design, factors=[*factors, Places.settled(groups)])
    fit = Regression(zoned, *span, is_pooled=True)
    own, counts = _readings(fit, zones, groups, zones < len(names))
    mix = _mix(fit, plain)
    return [
        readings_table(index_key, names.tolist(), own, counts),
        readings_table(index_key, ["all"], mix, 0 * mix.values),
    ]


def _readings(
    fit: Regression, zones: Integers, groups: Integers, is_used: Flags
) -> tuple[Readings, Floats]:
    """The mean residual of each group and period."""
    design, cells = fit.design, np.flatnonzero(is_used)
    direction = np.zeros(design.means.shape[1])
    direction[LOG_PRICE], direction[fit.numeric] = 1, -fit.slopes
    within = (design.within_times(fit.cells, direction) @ direction)[cells]
    misses, sizes = (design.means[:, LOG_PRICE] - fit.at_cells())[cells], design.counts[cells]
    keys = (groups * (fit.last + 1) + design.periods)[cells]
    _, firsts, places = np.unique(keys, return_index=True, return_inverse=True)
    zones, groups, periods = (one[cells[firsts]] for one in (zones, groups, design.periods))
    counts = np.bincount(places, sizes).astype(float)
    means = np.bincount(places, sizes * misses) / counts
    within = np.bincount(places, within + sizes * (misses - means[places]) ** 2).astype(float)
    # A step from the group's last reading shows the noise, and little of the zone's own path.
    follows = np.diff(groups, prepend=-1) == 0
    steps = follows * np.diff(means, prepend=0) ** 2 / (1 / counts + 1 / np.roll(counts, 1))
    weights = record_weights(zones, counts, within + means**2, within + steps, counts - 1 + follows)
    return Readings(zones, groups, periods, counts * weights, means), counts


def _mix(zoned: Regression, plain: Regression) -> Readings:
    """A headline that doesn't hold the zones fixed moves with their mix, and no zone should.

    Each value is what a period's dummy gains by holding them fixed, and its weight the factor by
    which that changes the dummies' variance.
    """
    design = plain.design
    periods = design.distinct_periods
    busiest = int(periods[np.argmax(np.add.reduceat(design.counts, design.period_starts))])
    gains, ratios = {busiest: 0.0}, []
    for period in periods[periods != busiest].tolist():
        new, old = (fit.period_contrast(busiest, period) for fit in (zoned, plain))
        if new is not None and old is not None and zoned.noise and plain.noise:
            gains[period] = float(new @ zoned.coefficients - old @ plain.coefficients)
            ratios.append(
                zoned.noise
                * (new @ zoned.inverse @ new)
                / plain.noise
                / (old @ plain.inverse @ old)
            )
    known, none = sorted(gains), np.zeros(len(gains), np.int64)
    weights = np.full(len(gains), np.median(ratios or 1))
    return Readings(none, none, np.array(known), weights, np.array([gains[no] for no in known]))
