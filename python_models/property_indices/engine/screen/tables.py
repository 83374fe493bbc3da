"""What the screen's Python models return."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from threadpoolctl import threadpool_limits

from property_indices.common.periods import MONTHS, period_label
from property_indices.definitions.common import RecordsDefinition
from property_indices.engine.arrays import coded
from property_indices.engine.screen.losses import Loss, find_loss
from property_indices.engine.screen.prices import FITS_SCHEMA, Number, price_fits, without_nominal
from property_indices.engine.screen.sample import Sample
from property_indices.engine.tables import ByIndex

Definitions = dict[int, RecordsDefinition]

_LOSSES_SCHEMA = pa.schema(
    [
        ("index_key", pa.int32()),
        ("kind", pa.string()),
        ("position", pa.int32()),
        ("is_dropped", pa.bool_()),
        ("period_nos", pa.list_(pa.int32())),
        ("note", pa.string()),
    ]
)


def find_losses(definitions: Definitions, samples: ByIndex, cell_values: ByIndex) -> pa.Table:
    rows = [
        {"index_key": index_key, **row}
        for index_key, definition, sample in _each(definitions, samples)
        for row in _losses(definition, without_nominal(sample), cell_values(index_key))
    ]
    return pa.Table.from_pylist(rows, _LOSSES_SCHEMA)


def fit_prices(
    definitions: Definitions, samples: ByIndex, cell_values: ByIndex, dropped: ByIndex
) -> pa.Table:
    """`dropped` has the `position` of each number that an index does without."""
    batches: list[pa.RecordBatch] = []
    with threadpool_limits(1):
        for index_key, definition, sample in _each(definitions, samples):
            unused = dropped(index_key)["position"].to_pylist()
            numbers = [one for one in _numbers(definition) if one.position not in unused]
            batches += price_fits(
                index_key,
                sample,
                numbers,
                cell_values(index_key),
                getattr(definition, "places", []),
                by_fit=definition.screens_by_fit,
            )
    return pa.Table.from_batches(batches, FITS_SCHEMA)


def _each(
    definitions: Definitions, samples: ByIndex
) -> Iterator[tuple[int, RecordsDefinition, Sample]]:
    for index_key, definition in definitions.items():
        if definition.screen and (table := samples(index_key)).num_rows:
            sample = Sample.of(table)
            del table
            yield index_key, definition, sample


def _numbers(definition: RecordsDefinition) -> list[Number]:
    if definition.priced_per:
        return [Number(1, definition.priced_per, is_log=True)]
    return [
        Number(position, one.term, one.is_log, one.may_lack)
        for position, one in enumerate(definition.variables, start=1)
        if definition.has_regressors and one.column != "price" and not one.is_indicator
    ]


def _losses(
    definition: RecordsDefinition, sample: Sample, cell_values: pa.Table
) -> Iterator[dict[str, Any]]:
    per_year = 12 // MONTHS[definition.frequency]
    for one in _numbers(definition):
        column = sample.numbers[:, one.position - 1]
        loss = find_loss(sample, column, per_year, is_label=False, may_lack=one.may_lack)
        if loss and (loss.fault == "is constant" or not one.is_size):
            row = _remedy(definition, one.term, loss, may_drop=not one.is_size)
            yield row | {"kind": "number", "position": one.position}
    labels = [*getattr(definition, "categorical", ()), *getattr(definition, "places", ())]
    for position, name in enumerate(definition.levels, start=1):
        if name in labels:
            own = cell_values.filter((pc.field("role") == "level") & (pc.field("field") == name))
            keys, codes = coded(own, sample.cell_keys)
            column = np.where((codes == 0) & (keys[0] == ""), np.nan, codes)
            if loss := find_loss(sample, column, per_year, is_label=True, may_lack=True):
                row = _remedy(definition, name, loss, may_drop=True)
                yield row | {"kind": "label", "position": position}


def _remedy(
    definition: RecordsDefinition, term: str, loss: Loss, *, may_drop: bool
) -> dict[str, Any]:
    """A short gap is no reason to give up a variable, and so to revise every period."""
    is_long = len(loss.periods) * MONTHS[definition.frequency] >= 12
    is_dropped = may_drop and loss.is_certain and is_long
    first, last = (period_label(loss.periods[at], definition.frequency) for at in (0, -1))
    when = f"in {first}" if first == last else f"from {first} to {last}"
    note = (
        f"{term} is dropped: it {loss.fault} {when}."
        if is_dropped
        else f"{term} {loss.fault} {when}, so those records are left out."
    )
    return {"is_dropped": is_dropped, "period_nos": loss.periods, "note": note}
