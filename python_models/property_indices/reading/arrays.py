"""Quick looks at an Arrow array of text."""

import numpy as np
import numpy.typing as npt
import pyarrow as pa

Mask = npt.NDArray[np.bool_]
Lines = npt.NDArray[np.int64]


def mask(flags: pa.Array) -> Mask:
    """Null is false."""
    return np.asarray(flags.fill_null(False).to_numpy(zero_copy_only=False))


def bytes_of(cells: pa.Array) -> tuple[bytes, npt.NDArray[np.int32]]:
    """All the cells' bytes, and where each cell starts. A last entry says where they end."""
    _, offsets, data = cells.buffers()
    starts = np.frombuffer(offsets, np.int32, len(cells) + 1, 4 * cells.offset)
    return data[starts[0] : starts[-1]].to_pybytes() if data else b"", starts - starts[0]


def holds(cells: pa.Array, *marks: bytes) -> bool:
    """Whether any cell may hold one of the marks. It is far quicker than asking which."""
    content = bytes(cells.buffers()[2] or b"")
    return any(mark[-1:] in content and mark in content for mark in marks)
