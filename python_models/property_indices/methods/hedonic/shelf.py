"""Room for the matrices of regressions with thousands of levels, of which few are used at once."""

import os
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from tempfile import mkstemp
from typing import cast
from weakref import finalize

import numpy as np

from property_indices.engine.arrays import Floats

# A matrix with no more entries than this just stays in memory.
LARGE = 100_000
# Two regressions are compared at a time, and each has three such matrices.
_MOST_HELD = 6


class Shelved:
    """A matrix. A large one is made again whenever it is needed after some others."""

    def __init__(self, matrix: Floats, again: Callable[[], Floats] | None = None) -> None:
        """Without `again`, it waits in a temporary file."""
        self._small = matrix if matrix.size <= LARGE else None
        self.again = (again or _stored(matrix)) if self._small is None else None

    def get(self) -> Floats:
        return _recent(self) if self._small is None else self._small


@lru_cache(_MOST_HELD)
def _recent(shelved: Shelved) -> Floats:
    assert shelved.again
    return shelved.again()


def clear() -> None:
    _recent.cache_clear()


def _stored(matrix: Floats) -> Callable[[], Floats]:
    descriptor, path = mkstemp(prefix="property_indices_")
    with os.fdopen(descriptor, "wb") as file:
        np.save(file, matrix)

    def load() -> Floats:
        return cast(Floats, np.load(path))

    finalize(load, Path(path).unlink, missing_ok=True)
    return load
