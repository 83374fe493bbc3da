"""Room for the matrices of regressions with thousands of levels, of which few are used at once."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from tempfile import mkstemp
from typing import cast
from weakref import finalize

import numpy as np

from property_indices.engine.arrays import Floats

# A matrix with no more entries than this just stays in memory.
LARGE = 100_000


class Shelved:
    """A matrix. A large one is made again whenever it is needed after some others."""

    def __init__(self, matrix: Floats, again: Callable[[], Floats] | None = None) -> None:
        """Without `again`, it waits in a temporary file."""
        self._small = matrix if matrix.size <= LARGE else None
        self.again = (again or _stored(matrix)) if self._small is None else None
        self._recent = _remade if again else _reloaded

    def get(self) -> Floats:
        return self._recent(self) if self._small is None else self._small


def _again(shelved: Shelved) -> Floats:
    assert shelved.again
    return shelved.again()


# Two regressions are compared at a time. Each has one matrix that is remade, and three in files.
_remade, _reloaded = lru_cache(2)(_again), lru_cache(6)(_again)


@contextmanager
def cleared_afterwards() -> Iterator[None]:
    try:
        yield
    finally:
        _remade.cache_clear()
        _reloaded.cache_clear()


def _stored(matrix: Floats) -> Callable[[], Floats]:
    descriptor, path = mkstemp(prefix="property_indices_")
    with os.fdopen(descriptor, "wb") as file:
        np.save(file, matrix)

    def load() -> Floats:
        return cast(Floats, np.load(path))

    finalize(load, Path(path).unlink, missing_ok=True)
    return load
