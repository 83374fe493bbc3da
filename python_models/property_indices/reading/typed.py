"""Turns batches of text into typed rows, deciding how to read each column from all of its values.

A file's first batch suggests a manner for each column, and the rows are stored as they are read in
that manner. Nearly always the rest of the file agrees. If not, it is read again.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Container, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from itertools import chain, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from property_indices.common.errors import InputError
from property_indices.reading import evidence
from property_indices.reading.date_column import DateColumn
from property_indices.reading.model import FAULT_COLUMNS, Column, Kind, ReadOptions
from property_indices.reading.number_column import NumberColumn
from property_indices.reading.parsed import FlagColumn, Manner, ParsedColumn, TypedColumn
from property_indices.reading.picked import Picked
from property_indices.reading.texts import TextColumn

_MARKS = (".", ",")

# It must keep nothing of a stream that fails.
Store = Callable[[pa.RecordBatchReader], object]


@dataclass(frozen=True)
class Asked:
    """`numeric` has the headers of the columns that the file stores as numbers."""

    file: str
    columns: Sequence[Column]
    options: ReadOptions
    numeric: Container[str] = field(default_factory=set)
    # Whether each column is also given as it was written, as `<name>__text`.
    keeps_text: bool = False


class _MisreadError(Exception):
    """The whole file calls for another manner than its start did."""


class Pass:
    """One pass over a file's batches."""

    def __init__(self, asked: Asked, manners: Sequence[Manner] = ()) -> None:
        if asked.options.decimal not in (None, *_MARKS):
            raise InputError(
                f'{asked.file}: `decimal` is \'{asked.options.decimal}\'. Write "." or ",".'
            )
        self._asked = asked
        self.manners = list(manners) or [Manner()] * len(asked.columns)
        self._columns = list(map(self._column, asked.columns, self.manners))
        self._dates = [one for one in self._columns if isinstance(one, DateColumn)]
        self._numbers = [one for one in self._columns if isinstance(one, NumberColumn)]
        self.rows = self.passed_over = 0
        # For each sheet and column of numbers: how many there are so far, and their sum.
        self._totals: dict[object, tuple[int, float]] = defaultdict(lambda: (0, 0.0))
        self.fault: Exception | None = None

    def _column(self, column: Column, manner: Manner) -> TypedColumn:
        file = self._asked.file
        if column.kind == Kind.NUMBER:
            return NumberColumn(column, manner, file, column.header in self._asked.numeric)
        if column.kind in (Kind.DATE, Kind.PERIOD):
            return DateColumn(column, manner, file, self._asked.options)
        return (FlagColumn if column.kind == Kind.FLAG else TextColumn)(column, manner, file)

    def read(self, batch: Picked) -> pa.RecordBatch:
        sheet = pa.repeat(pa.scalar(batch.sheet, pa.string()), len(batch))
        outputs = {"line": pa.array(batch.lines), "sheet": sheet, **_faults(batch)}
        for one in self._columns:
            typed = one.read(batch.cells[one.column.name], batch.lines)
            if self._asked.keeps_text:
                typed["__text"] = batch.cells[one.column.name]
            outputs |= {one.column.name + suffix: values for suffix, values in typed.items()}
        rows = pa.record_batch(outputs)
        if sums := self._sums_in(batch, rows):
            rows = rows.filter(~np.isin(batch.lines, sums))
        self.rows += len(rows)
        self.passed_over += batch.passed_over + len(batch) - len(rows)
        return rows

    def nothing(self) -> pa.RecordBatch:
        """No rows, with every column."""
        cells = {one.name: pa.array([], pa.string()) for one in self._asked.columns}
        return self.read(Picked(np.zeros(0, np.int64), cells))

    def _sums_in(self, batch: Picked, rows: pa.RecordBatch) -> list[int]:
        """The lines of the last rows in which some number is the sum of those above it."""
        found = []
        for name in (one.column.name for one in self._numbers):
            values, (count, total) = rows[name], self._totals[batch.sheet, name]
            for at in np.flatnonzero(np.isin(batch.lines, batch.possible_sums)).tolist():
                above, last = values[:at].drop_null(), values[at].as_py()
                is_sum = last and math.isclose(total + _sum(above), last, rel_tol=1e-6)
                if is_sum and count + len(above) > 1:
                    found.append(int(batch.lines[at]))
            count += len(values) - values.null_count
            self._totals[batch.sheet, name] = count, total + _sum(values)
        return found

    def stream(self, batches: Iterable[Picked]) -> Iterator[pa.RecordBatch]:
        """Fails at the end if it was misread. `fault` keeps an error that DuckDB would reword."""
        try:
            yield from map(self.read, batches)
            if not self.settle():
                raise _MisreadError
        except Exception as error:
            self.fault = error
            raise

    def settle(self) -> bool:
        """Makes `manners` what the values call for, and says whether they were read so."""
        used = [one.manner for one in self._columns]
        self.manners = [one.finish() for one in self._columns]
        if self.manners != used:
            return False
        parsed = (one for one in self._columns if isinstance(one, ParsedColumn))
        used_as_null = {word for one in parsed for word in one.null_words}
        choices = self._date_orders() | self._decimal_marks()
        self.manners = [
            replace(one.manner, null_words=one.null_words(used_as_null))
            if isinstance(one, TextColumn)
            else replace(one.manner, choice=choices.get(one, 0))
            for one in self._columns
        ]
        if self.manners != used:
            return False
        for number in self._numbers:
            number.refuse_unmarked_rents()
        return True

    def _date_orders(self) -> dict[TypedColumn, int]:
        day_first = self._asked.options.usual_day_first
        for one in self._dates:
            one.refuse_other_orders(year_is_last=day_first is not None)
        usual = None if day_first is None else int(not day_first)
        return self._choose(self._dates, usual, evidence.DATE_ORDER)

    def _decimal_marks(self) -> dict[TypedColumn, int]:
        options = self._asked.options
        written = [one for one in self._numbers if not one.is_numeric]
        if options.decimal:
            return dict.fromkeys(written, _MARKS.index(options.decimal))
        usual = _MARKS.index(options.usual_decimal) if options.usual_decimal else None
        return self._choose(written, usual, evidence.DECIMAL_MARK)

    def _choose(
        self, columns: Sequence[ParsedColumn], usual: int | None, question: evidence.Question
    ) -> dict[TypedColumn, int]:
        open_ = [one for one in columns if one.evidence.matters]
        choices = evidence.decide(
            [one.evidence for one in open_], usual, question, self._asked.file
        )
        return dict(zip(open_, choices, strict=True))

    @property
    def date_format(self) -> str | None:
        formats = dict.fromkeys(filter(None, (one.date_format() for one in self._dates)))
        return self._asked.options.date_format or " and ".join(formats) or None

    @property
    def decimal_mark(self) -> str | None:
        marks = (_MARKS[one.manner.choice] for one in self._numbers if one.evidence.matters)
        return self._asked.options.decimal or " and ".join(dict.fromkeys(marks)) or None


def type_rows(
    asked: Asked, source: Callable[[], Generator[Picked, None, None]], store: Store
) -> Pass:
    """Gives the typed rows to `store`, and returns the pass whose rows it kept."""
    with closing(source()) as batches:
        start = list(islice(batches, 2))
        is_whole, trial = len(start) < 2, Pass(asked)
        try:
            typed = list(map(trial.read, start[:1]))
            while not trial.settle():
                trial = Pass(asked, trial.manners)
                typed = list(map(trial.read, start[:1]))
        except InputError:
            # The rest of the file may settle what its start leaves in doubt.
            if is_whole:
                raise
        if is_whole:
            store(pa.Table.from_batches(typed or [trial.nothing()]).to_reader())
            return trial
        # A large file's first batches aren't kept for as long as the rest take.
        typed, first = [], (start.pop(0) for _ in range(2))
        whole = Pass(asked, trial.manners)
        is_stored = _store(whole, chain(first, batches), store)
    while not is_stored:
        whole = Pass(asked, whole.manners)
        with closing(source()) as batches:
            is_stored = _store(whole, batches, store)
    return whole


def _store(one: Pass, batches: Iterable[Picked], store: Store) -> bool:
    try:
        store(pa.RecordBatchReader.from_batches(one.nothing().schema, one.stream(batches)))
    except Exception:
        if one.fault is None:
            raise
    if one.fault and not isinstance(one.fault, _MisreadError):
        raise one.fault from None
    return one.fault is None


def _faults(batch: Picked) -> dict[str, pa.Array]:
    if not batch.faults:
        return dict.fromkeys(FAULT_COLUMNS, pa.nulls(len(batch), pa.string()))
    places = pc.index_in(batch.lines, pa.array(batch.faults.keys(), pa.int64()))
    texts = zip(FAULT_COLUMNS, zip(*batch.faults.values(), strict=True), strict=True)
    return {name: pa.array(each, pa.string()).take(places) for name, each in texts}


def _sum(values: pa.Array) -> float:
    return float(pc.sum(values, min_count=0).as_py())
