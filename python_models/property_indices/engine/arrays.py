"""What the methods' linear algebra shares."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

# A row with this much leverage is fitted exactly, so its residual says nothing of its variance.
FULL_LEVERAGE = 1 - 1e-6
