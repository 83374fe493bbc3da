"""Turn the sums of a hedonic index's cells into the design of each of its segments."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from property_indices.engine.arrays import Floats, Integers
from property_indices.engine.tables import ByIndex, tuples
from property_indices.methods.hedonic.design import Design, Factor

MISSING_LEVEL = "(missing)"


@dataclass(frozen=True)
class Cells:
    """The tables that hold the cells of every hedonic index."""

    sums: ByIndex
    variables: pa.Table
    levels: ByIndex

    def design(self, index_key: int) -> Design | None:
        """All the cells of one index. None if it has no records."""
        sums = self.sums(index_key).sort_by([("period_no", "ascending"), ("cell_key", "ascending")])
        if not sums.num_rows:
            return None
        listed = self.variables.filter(pc.field("index_key") == index_key)
        used = listed.filter(pc.field("is_used"))
        variables = list(tuples(used, "kind", "position", "term", order=("position",)))
        levels = self.levels(index_key)
        cell_keys = sums["cell_key"].to_numpy()
        clusters = None
        for position in listed.filter(pc.field("is_cluster"))["position"].to_pylist():
            factor = _factor("", levels.filter(pc.field("position") == position), cell_keys)
            is_blank = np.array(factor.levels) == MISSING_LEVEL
            clusters = np.where(is_blank[factor.codes], -1, factor.codes)
        return Design(
            cell_keys,
            sums["period_no"].to_numpy().astype(np.int64),
            sums["record_count"].to_numpy().astype(np.float64),
            _matrix(sums["means"]),
            _matrix(sums["comoments"]),
            {position - 1: term for kind, position, term in variables if kind == "number"},
            [
                _factor(term, levels.filter(pc.field("position") == position), cell_keys)
                for kind, position, term in variables
                if kind == "label"
            ],
            clusters,
        )


def _factor(name: str, values: pa.Table, cell_keys: np.ndarray) -> Factor:
    values = values.sort_by("cell_key")
    names = dict(tuples(values, "value_key", "value"))
    # A missing value is the last level, so that it is never the reference.
    keys = sorted(names, key=lambda key: (key == "", key))
    codes = pc.index_in(values["value_key"], pa.array(keys)).to_numpy().astype(np.int64)
    places = np.searchsorted(values["cell_key"].to_numpy(), cell_keys)
    return Factor(name, [names[key] or MISSING_LEVEL for key in keys], codes[places])


def _matrix(lists: pa.ChunkedArray) -> Floats:
    flat = lists.combine_chunks().flatten().to_numpy(zero_copy_only=False)
    matrix: Floats = np.nan_to_num(flat).reshape(len(lists), -1)
    return matrix


def segments_of(design: Design, segments: pa.Table) -> Iterator[tuple[str, Design]]:
    """Each segment that has records, with its cells."""
    order = np.argsort(design.cell_keys, kind="stable")
    keys, starts = np.unique(design.cell_keys[order], return_index=True)
    positions = dict(zip(keys.tolist(), np.split(order, starts[1:]), strict=True))
    members: dict[str, list[Integers]] = defaultdict(list)
    for segment, cell_key in tuples(segments, "segment", "cell_key"):
        if cell_key in positions:
            members[segment].append(positions[cell_key])
    for segment in sorted(members):
        cells = np.sort(np.concatenate(members[segment]))
        yield segment, design if len(cells) == len(order) else design.subset(cells)
