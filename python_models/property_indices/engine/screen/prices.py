"""What each price and variable is held against."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import log

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from property_indices.engine.arrays import Flags, Floats, Integers, combined
from property_indices.engine.places import nested_places
from property_indices.engine.screen.fences import fence
from property_indices.engine.screen.levels import FEWEST_ROWS, Factor, Levels
from property_indices.engine.screen.sample import Sample, groupings, latest
from property_indices.engine.screen.slopes import Slopes

_ROWS_FOR_A_FENCE = 200
# No segment lies this far from its market, so such a price can't make itself a level.
_NOMINAL = log(10_000)
_NUMBERS = pa.list_(pa.float64())
FITS_SCHEMA = pa.schema(
    [
        ("index_key", pa.int32()),
        ("period_no", pa.int32()),
        # Null in a period's own row, which stands for any cell that the sample missed.
        ("cell_key", pa.uint64()),
        ("blank_bits", pa.int64()),
        ("centre", pa.float64()),
        ("ordinary_limit", pa.float64()),
        ("far_limit", pa.float64()),
        ("absurd_limit", pa.float64()),
        ("unfenced_bits", pa.int64()),
        # Only in a period's own row, with an item for each number.
        *((name, _NUMBERS) for name in ("middles", "slopes", "lows", "highs")),
    ]
)


@dataclass(frozen=True)
class Number:
    """A number that the screen looks at. `position` counts from 1, and 1 is the size."""

    position: int
    term: str
    is_log: bool
    may_lack: bool = False

    @property
    def is_size(self) -> bool:
        return self.position == 1


def price_fits(
    index_key: int,
    sample: Sample,
    numbers: list[Number],
    cell_values: pa.Table,
    places: list[str],
    *,
    by_fit: bool,
) -> Iterator[pa.RecordBatch]:
    """Without `by_fit`, only absurd prices are to go."""
    periods, sample = np.unique(sample.periods), without_nominal(sample)
    # A period of nominal prices alone is held against the one before it.
    judges = sample.periods[np.searchsorted(sample.periods, periods, side="right") - 1]
    width, positions = sample.numbers.shape[1], np.array([one.position for one in numbers], int)
    blank_bits = np.isnan(sample.numbers) @ (2 << np.arange(width))
    sample = replace(sample, numbers=sample.numbers[:, positions - 1])
    # Records that lack a number scatter more, about a level of their own.
    blanks = combined(blank_bits)
    is_place = (pc.field("role") == "level") & pc.field("field").isin(pa.array(places, pa.string()))
    others = groupings(cell_values.filter(~is_place), sample.cell_keys)
    nested = nested_places(cell_values, places, sample.cell_keys)
    levels = Levels([*others, blanks], nested)
    factors = [factor for factor in levels.factors if factor.fewest == 1] + levels.places[:1]
    regression = Slopes(len(blanks), len(numbers))
    is_regressor = positions > 1

    def spread(values: Floats) -> list[float | None]:
        known = {int(at): value for at, value in zip(positions, values.tolist(), strict=True)}
        listed = (known.get(position, np.nan) for position in range(1, width + 1))
        return [value if np.isfinite(value) else None for value in listed]

    for period, own in sample.each_period():
        recent = sample.numbers[latest(own, _ROWS_FOR_A_FENCE)]
        fences = [fence(recent[:, at], is_log=one.is_log) for at, one in enumerate(numbers)]
        lows, highs = np.reshape(fences, (-1, 2)).T
        middles = np.array([_median(column) for column in recent.T])
        is_unfenced = _unfenced(sample.numbers, own, lows, highs, factors[1:])
        given, values = sample.numbers[own], sample.values[own]
        is_usable = ((given >= lows) & (given <= highs) | is_unfenced) & is_regressor
        distances = np.where(is_usable, np.nan_to_num(given - middles), 0)
        slopes = np.zeros(len(numbers))
        if is_regressor.any():
            slopes = regression.fit(own, distances, values, [one.codes[own] for one in factors])
        verdicts = levels.fit(own, values - distances @ slopes)
        # A value that the sample never had, such as a rare flag, has no known worth.
        is_unknown = is_regressor & ~(np.abs(recent - middles) > 0).any(axis=0)
        of_period = {
            "index_key": index_key,
            "centre": float(np.median(verdicts.centres)),
            "ordinary_limit": log(6),
            "absurd_limit": log(1000),
            "middles": spread(np.where(is_regressor, middles, np.nan)),
            "slopes": spread(np.where(is_unknown, np.nan, slopes)),
            "lows": spread(lows),
            "highs": spread(highs),
        }
        rows = [of_period | {"period_no": one} for one in periods[judges == period].tolist()]
        yield pa.RecordBatch.from_pylist(rows, FITS_SCHEMA)
        keys = combined(sample.cell_keys[own], blank_bits[own])
        firsts = np.unique(keys, return_index=True)[1]
        of_cells = {
            "index_key": np.full(len(keys), index_key, np.int32),
            "period_no": sample.periods[own].astype(np.int32),
            "cell_key": sample.cell_keys[own],
            "blank_bits": blank_bits[own],
            "centre": verdicts.centres,
            "ordinary_limit": np.fmax(log(2), verdicts.far_limits / 2),
            "far_limit": verdicts.far_limits if by_fit else np.full(len(keys), np.nan),
            "absurd_limit": verdicts.absurd_limits,
            "unfenced_bits": is_unfenced @ (1 << positions),
        }
        yield pa.RecordBatch.from_arrays(
            [
                pa.array(of_cells[field.name][firsts], field.type, from_pandas=True)
                if field.name in of_cells
                else pa.nulls(len(firsts), field.type)
                for field in FITS_SCHEMA
            ],
            schema=FITS_SCHEMA,
        )


def without_nominal(sample: Sample) -> Sample:
    is_kept = np.ones(len(sample.values), bool)
    for _, own in sample.each_period():
        # The upper of two middle values, since nominal prices are the low ones.
        middle = np.quantile(sample.values[latest(own, FEWEST_ROWS)], 0.5, method="higher")
        is_kept[own] = np.abs(sample.values[own] - middle) < _NOMINAL
    return sample if is_kept.all() else sample.subset(is_kept)


def _median(numbers: Floats) -> float:
    known = numbers[~np.isnan(numbers)]
    return float(np.median(known)) if len(known) else np.nan


def _unfenced(
    numbers: Floats, own: slice, lows: Floats, highs: Floats, factors: list[Factor]
) -> Flags:
    """For each row and number, whether most of a group of the row's lies outside the fence.

    Such a group is only unlike the rest, as hotels are among flats.
    """

    def is_outside(rows: slice | Integers) -> Flags:
        outside: Flags = (numbers[rows] < lows) | (numbers[rows] > highs)
        return outside

    is_unfenced = np.zeros(numbers[own].shape, bool)
    for column in np.flatnonzero(is_outside(own).any(axis=0)):
        for factor in factors:
            rows = factor.window(own, FEWEST_ROWS)
            counts = np.bincount(factor.codes[rows], is_outside(rows)[:, column])
            is_most = (counts >= 2) & (2 * counts > np.bincount(factor.codes[rows]))
            is_unfenced[:, column] |= is_most[factor.codes[own]]
    return is_unfenced
