"""Read only the start of each large file, for a check that must be quick."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from property_indices.reading.model import Table

FIRST_ROWS = 2000
_MOST_BYTES = 250_000
_cut_short: ContextVar[set[str] | None] = ContextVar("cut_short", default=None)


@contextmanager
def first_rows_only() -> Iterator[set[str]]:
    """Within it, `read_table` cuts large files short. It gives the names of those that were."""
    token = _cut_short.set(names := set[str]())
    try:
        yield names
    finally:
        _cut_short.reset(token)


def most_rows() -> int | None:
    """How many rows to take from a database."""
    return None if _cut_short.get() is None else FIRST_ROWS


def note_cut_short(name: str) -> None:
    if (names := _cut_short.get()) is not None:
        names.add(name)


def is_cut_short(table: Table) -> bool:
    if table.path.stat().st_size > _MOST_BYTES:
        note_cut_short(table.name)
    return table.name in (_cut_short.get() or ())
