"""The asked-for cells of some rows, as text. Every format comes to this, and is typed from it."""

from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pyarrow as pa

from property_indices.reading.arrays import Lines, Mask
from property_indices.reading.model import RowFault

# A row group of DuckDB's. It would store a batch of any other size, and then copy it into one.
BATCH_ROWS = 122_880
_BATCH_BYTES = 32 << 20


@dataclass(frozen=True)
class Picked:
    lines: Lines
    # By the name of each Column. An empty cell may be null.
    cells: Mapping[str, pa.Array]
    sheet: str | None = None
    # By line: the fault, the row's text, and both in words.
    faults: Mapping[int, tuple[RowFault, str, str]] = field(default_factory=dict)
    # The line of each last row that is a totals row if it sums those above it.
    possible_sums: Sequence[int] = ()
    # How many lines among or before these rows are no records.
    passed_over: int = 0

    def __len__(self) -> int:
        return len(self.lines)

    def where(self, is_kept: Mask) -> Self:
        lines = self.lines[is_kept]
        return replace(
            self,
            lines=lines,
            cells={name: cells.filter(is_kept) for name, cells in self.cells.items()},
            faults={at: self.faults[at] for at in np.intersect1d(lines, [*self.faults]).tolist()},
            passed_over=self.passed_over + len(self) - len(lines),
        )

    def split(self, count: int) -> tuple[Self, Self]:
        """The first `count` rows, and the rest."""
        is_first = np.arange(len(self)) < count
        first, rest = self.where(is_first), self.where(~is_first)
        return replace(first, passed_over=self.passed_over), replace(rest, passed_over=0)


def no_batches() -> Generator[Picked, None, None]:
    yield from ()


def in_batches(parts: Iterable[Picked]) -> Iterator[Picked]:
    """Joins the parts of each sheet, as much of the work on a batch is the same for any size."""
    held: list[Picked] = []
    rows = size = 0
    for part in parts:
        if held and (part.sheet != held[0].sheet or rows == BATCH_ROWS or size >= _BATCH_BYTES):
            yield _drained(held)
            rows = size = 0
        while rows + len(part) > BATCH_ROWS:
            first, part = part.split(BATCH_ROWS - rows)
            held.append(first)
            yield _drained(held)
            rows = size = 0
        held.append(part)
        rows += len(part)
        size += sum(cells.get_total_buffer_size() for cells in part.cells.values())
    if held:
        yield _drained(held)


def _drained(held: list[Picked]) -> Picked:
    """The parts as one. They leave the list, so that their memory is free while it is read."""
    parts = held.copy()
    held.clear()
    return Picked(
        np.concatenate([part.lines for part in parts]),
        {name: pa.concat_arrays([part.cells[name] for part in parts]) for name in parts[0].cells},
        parts[0].sheet,
        {line: fault for part in parts for line, fault in part.faults.items()},
        [line for part in parts for line in part.possible_sums],
        sum(part.passed_over for part in parts),
    )
