"""What a method tells the model under `local`: a row for each zone, with a list of readings."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from property_indices.engine.arrays import Floats, Integers

_FIELDS = [
    *((name, pa.int32()) for name in ("group_no", "period_no", "observations")),
    *((name, pa.float64()) for name in ("weight", "value")),
]
# A column of the method's estimates. A row that has it has no `period_no`.
READINGS_COLUMN = ("readings", pa.list_(pa.struct(_FIELDS)))
# A zone's variance per record leans on that of all zones as on this many records of its own.
_BORROWED_RECORDS = 30
_LEAST_VARIANCE = 0.005**2


@dataclass(frozen=True)
class Readings:
    """Each value is its zone's deviation in its period, plus its group's level, plus noise.

    A group lies in one zone, and its level is unknown. It is all the zone's sales, those of a
    street, or the two ends of some pairs. Zones, groups and periods count from 0.
    """

    zones: Integers
    groups: Integers
    periods: Integers
    # 1 over the noise's variance.
    weights: Floats
    values: Floats


def readings_table(
    index_key: int, names: Sequence[str], readings: Readings, counts: Floats
) -> pa.Table:
    """`names` has each zone's segment, and `counts` each reading's observations."""
    order = np.argsort(readings.zones, kind="stable")
    present, starts = np.unique(readings.zones[order], return_index=True)
    columns = (readings.groups, readings.periods, counts, readings.weights, readings.values)
    items = pa.StructArray.from_arrays([one[order] for one in columns], [*dict(_FIELDS)])
    lists = pa.ListArray.from_arrays(np.append(starts, len(order)), items).cast(READINGS_COLUMN[1])
    keys = pa.array(np.full(len(present), index_key), pa.int32())
    segments = pa.array(names, pa.string()).take(present)
    return pa.table({"index_key": keys, "segment": segments, "readings": lists})


def readings_of(rows: pa.Table) -> tuple[Readings, Floats]:
    """The reverse. Each row is a zone."""
    lists = rows["readings"].combine_chunks()
    groups, periods, counts, weights, values = (one.to_numpy() for one in lists.flatten().flatten())
    zones = np.repeat(np.arange(len(lists)), lists.value_lengths().fill_null(0).to_numpy())
    return Readings(zones, groups, periods, weights, values), counts


def record_weights(
    zones: Integers, counts: Floats, strays: Floats, squares: Floats, freedoms: Floats
) -> Floats:
    """1 over the variance of each reading's records.

    `squares` and `freedoms` are what a reading says of its zone's variance. `strays` is its own
    sum of squares: where that is beyond chance, one of them is wild, and it counts for less.
    """
    pooled = squares.sum() / max(freedoms.sum(), 1)
    variances = np.bincount(zones, squares) + _BORROWED_RECORDS * pooled
    variances = (variances / (np.bincount(zones, freedoms) + _BORROWED_RECORDS))[zones]
    by_strays = strays / (counts + 4 * np.sqrt(counts) + 3)
    found: Floats = 1 / np.maximum(np.maximum(variances, by_strays), _LEAST_VARIANCE)
    return found
