"""The key `places`: number the places of some cells."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from property_indices.engine.arrays import Integers, coded

# A place has an effect of its own in a regression that has this many of its records.
FEWEST_RECORDS = 3


def nested_places(
    levels: pa.Table, names: Sequence[str], cell_keys: NDArray[np.uint64]
) -> Integers:
    """Each cell's place under each of `names`, from its rows of `int_cell_values`.

    A place is taken within those after it, so two towns' Main Streets differ. Places count from 1
    across all the names, and a blank is 0.
    """
    places = np.zeros((len(cell_keys), len(names)), np.int64)
    within = np.zeros(len(cell_keys), np.int64)
    for at in reversed(range(len(names))):
        keys, codes = coded(levels.filter(pc.field("field") == names[at]), cell_keys)
        within = np.unique(within * len(keys) + codes, return_inverse=True)[1]
        places[:, at] = np.where((codes == 0) & (keys[0] == ""), 0, within + places.max() + 1)
    return places
