"""What every method shares: its plan, the choice of a base, and the form of its estimates."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from itertools import groupby
from statistics import fmean, median
from typing import Any, Generic, TypeVar

import pyarrow as pa
from threadpoolctl import threadpool_limits

from property_indices.common.periods import period_label
from property_indices.common.text import fold
from property_indices.definitions.common import Definition, WhenThin
from property_indices.engine.arrays import Floats
from property_indices.engine.covariance import step_lists
from property_indices.engine.tables import ByIndex, tuples

D = TypeVar("D", bound=Definition)

# The columns that `int_estimates` takes from each method's model.
ESTIMATE_SCHEMA = pa.schema(
    [
        ("index_key", pa.int32()),
        ("segment", pa.string()),
        ("base_period_no", pa.int32()),
        ("series_note", pa.string()),
        ("period_no", pa.int32()),
        ("observations", pa.int64()),
        ("index_value", pa.float64()),
        ("level", pa.float64()),
        ("standard_error", pa.float64()),
        ("status", pa.string()),
        ("is_thin", pa.bool_()),
        ("note", pa.string()),
        ("degrees_of_freedom", pa.float64()),
        ("covariances", pa.list_(pa.float64())),
    ]
)
_BATCH_ROWS = 20_000
_ENOUGH_FOR_A_BASE = 30


@dataclass(frozen=True)
class Estimate:
    """One period of a series. Without an `index_value`, the note says why."""

    period_no: int
    observations: int
    index_value: float | None = None
    level: float | None = None
    # Of ln(index), against the base period.
    standard_error: float | None = None
    status: str = "ok"
    # Too few observations: `when_thin` may still give the period a value.
    is_thin: bool = False
    note: str | None = None
    # Of `standard_error`. None for as many as make no difference.
    degrees_of_freedom: float | None = None
    # The method's own columns.
    extras: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Series:
    """The periods of one segment that have observations. Later steps fill the gaps between."""

    index_key: int
    segment: str
    base_period_no: int | None
    estimates: list[Estimate]
    note: str | None = None
    # Of ln(index), between the periods that have a standard error, in order of time.
    covariance: Floats | None = None


@dataclass(frozen=True)
class Plan(Generic[D]):
    """An index to compute."""

    index_key: int
    definition: D
    # Segment key (None for all), first period and last period (None for no end).
    suspensions: tuple[tuple[str | None, int, int | None], ...] = ()
    # The released base of each segment key, for an index that states none.
    kept_bases: Mapping[str, int] = field(default_factory=dict)

    def choose_base(self, segment: str, counts: Mapping[int, int]) -> int | None:
        """The wanted period if it has a value, else the next that has one, else the last before.

        `counts` has the observations of each period with a value. SQL has `chosen_bases`.
        """
        start = self.definition.start_period
        periods = sorted(period for period in counts if start is None or period >= start)
        periods = [
            period for period in periods if not self.is_suspended(segment, period)
        ] or periods
        if not periods:
            return None
        wanted = self.wanted_base(segment)
        if wanted is None:
            # Where most periods hold a stray sale or two, the median is no typical period.
            sizes = [counts[period] for period in periods]
            enough = min(_ENOUGH_FOR_A_BASE, max(median(sizes), fmean(sizes)) / 2)
            return next(period for period in periods if counts[period] >= enough)
        return next((period for period in periods if period >= wanted), periods[-1])

    def wanted_base(self, segment: str) -> int | None:
        """0 for the first period, and None where the counts decide."""
        definition = self.definition
        if definition.strata_columns:
            # These are the strata's series. Each starts from its own first period.
            return 0
        if definition.base:
            return definition.base_period or 0
        # With no sampling error, a small base costs the other values nothing.
        default = None if definition.has_sampling_error else 0
        return self.kept_bases.get(segment_key(segment), default)

    def is_suspended(self, segment: str, period: int) -> bool:
        return any(first <= period <= (last or period) for first, last in self.suspended(segment))

    def suspended(self, segment: str) -> list[tuple[int, int | None]]:
        return [span[1:] for span in self.suspensions if span[0] in (None, segment_key(segment))]

    def tries(self, remedy: WhenThin, *, can_carry: bool) -> bool:
        """Whether a thin period gets to `remedy`. A `carry` that comes first may settle it."""
        remedies = self.definition.when_thin
        if remedy not in remedies:
            return False
        return not (can_carry and "carry" in remedies[: remedies.index(remedy)])

    def label(self, period: int) -> str:
        return period_label(period, self.definition.frequency)

    def thin(self, period: int, observations: int, noun: str = "record") -> Estimate:
        """A period with fewer observations than the definition asks for."""
        counted = f"{observations} {noun}{'' if observations == 1 else 's'}"
        note = f"Thin: {counted}, of {self.definition.min_observations} needed."
        return Estimate(period, observations, is_thin=True, note=note)


def outward(periods: Iterable[int], base: int) -> tuple[list[int], list[int]]:
    """The periods after the base and those before it, each nearest first.

    Walking from the base means that a break in the chain costs only the periods beyond it.
    """
    ordered = sorted(periods)
    return [one for one in ordered if one > base], [one for one in ordered[::-1] if one < base]


def segment_key(segment: str) -> str:
    """The form in which two names of a segment are compared. SQL has a macro of this name."""
    return re.sub(r" ?([=|]) ?", r"\1", fold(segment))


def estimates_table(
    series: Iterable[Series], extras: Iterable[tuple[str, pa.DataType]] = ()
) -> pa.Table:
    """One row per series and period, with the method's own columns last."""
    schema = pa.schema([*ESTIMATE_SCHEMA, *extras])
    batches = []
    rows: list[dict[str, Any]] = []
    # A generator estimates here. With small matrices, more threads only wait and reorder the sums.
    with threadpool_limits(1):
        for one in series:
            rows += _rows(one)
            if len(rows) >= _BATCH_ROWS:
                batches.append(pa.RecordBatch.from_pylist(rows, schema))
                rows = []
    return pa.Table.from_batches([*batches, pa.RecordBatch.from_pylist(rows, schema)])


def _rows(series: Series) -> Iterator[dict[str, Any]]:
    covariances = {}
    if series.covariance is not None:
        known = [one.period_no for one in series.estimates if one.standard_error is not None]
        covariances = dict(zip(sorted(known), step_lists(series.covariance), strict=True))
    for estimate in series.estimates:
        yield {
            "index_key": series.index_key,
            "segment": series.segment,
            "base_period_no": series.base_period_no,
            "series_note": series.note,
            **vars(estimate),
            "status": "suppressed" if estimate.index_value is None else estimate.status,
            "covariances": covariances.get(estimate.period_no),
            **estimate.extras,
        }


def each_series(
    plans: Iterable[Plan[D]],
    sums: ByIndex,
    row_type: type[Any],
    assemble: Callable[[Plan[D], str, list[Any]], Series],
) -> Iterator[Series]:
    """Assemble each segment from its rows. `row_type` is a dataclass with the columns' names."""
    columns = [field.name for field in fields(row_type)]
    for plan in plans:
        rows = tuples(sums(plan.index_key), "segment", *columns, order=("segment",))
        for segment, own in groupby(rows, lambda row: row[0]):
            yield assemble(plan, segment, [row_type(*row[1:]) for row in own])
