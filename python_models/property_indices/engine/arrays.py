"""What the methods' linear algebra shares, and the ways from Arrow tables to its arrays."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

# A row with this much leverage is fitted exactly, so its residual says nothing of its variance.
FULL_LEVERAGE = 1 - 1e-6


def coded(values: pa.Table, cell_keys: NDArray[np.uint64]) -> tuple[list[str], Integers]:
    """A column's keys in order, from its rows of `int_cell_values`, and each cell's place in them.

    The key of a blank is '', and so comes first.
    """
    keys = sorted(values["value_key"].unique().to_pylist())
    codes = pc.index_in(values["value_key"], pa.array(keys, pa.string())).combine_chunks()
    rows = pc.index_in(cell_keys, values["cell_key"])
    return keys, codes.take(rows).to_numpy().astype(np.int64)


def combined(*columns: NDArray[np.integer]) -> Integers:
    """One code, from 0, for each combination that occurs, in their order."""
    codes = _ranks(columns[0])
    for own in map(_ranks, columns[1:]):
        codes = _ranks(codes * (own.max(initial=0) + 1) + own)
    return codes


def _ranks(column: NDArray[np.integer]) -> Integers:
    """Only the distinct values are sorted."""
    encoded = pa.array(column).dictionary_encode()
    ranks: Integers = np.argsort(np.argsort(encoded.dictionary))[encoded.indices]
    return ranks


def as_matrix(table: pa.Table) -> Floats:
    return np.column_stack([column.to_numpy() for column in table.columns]).astype(np.float64)
