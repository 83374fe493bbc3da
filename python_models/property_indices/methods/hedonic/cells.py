"""Turn the sums of a hedonic index's cells into the design of each of its segments."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from property_indices.engine.arrays import Floats, Integers, coded
from property_indices.engine.places import nested_places
from property_indices.engine.tables import ByIndex, tuples
from property_indices.methods.hedonic.design import Design, Factor
from property_indices.methods.hedonic.places import Places

MISSING_LEVEL = "(missing)"
_ROWS_AT_ONCE = 8192


@dataclass(frozen=True)
class Cells:
    """The tables that hold the cells of every hedonic index."""

    sums: ByIndex
    variables: pa.Table
    levels: ByIndex

    def design(self, index_key: int) -> Design | None:
        """All the cells of one index. None if it has no records."""
        sums = self.sums(index_key)
        if not sums.num_rows:
            return None
        periods, cell_keys = sums["period_no"].to_numpy(), sums["cell_key"].to_numpy()
        order = np.lexsort((cell_keys, periods))
        cell_keys = cell_keys[order]
        listed = self.variables.filter(pc.field("index_key") == index_key)
        used = listed.filter(pc.field("is_used"))
        variables = list(tuples(used, "kind", "position", "term", order=("position",)))
        levels = self.levels(index_key)
        clusters = None
        for position in listed.filter(pc.field("is_cluster"))["position"].to_pylist():
            factor = _factor("", levels.filter(pc.field("position") == position), cell_keys)
            is_blank = np.array(factor.levels) == MISSING_LEVEL
            clusters = np.where(is_blank[factor.codes], -1, factor.codes)
        factors = [
            _factor(term, levels.filter(pc.field("position") == position), cell_keys)
            for kind, position, term in variables
            if kind == "label"
        ]
        places = listed.filter(pc.field("place_no") > 0).sort_by("place_no")["term"].to_pylist()
        if places:
            factors.append(Places.of(nested_places(levels, places, cell_keys)))
        return Design(
            cell_keys,
            periods[order].astype(np.int64),
            sums["record_count"].to_numpy()[order].astype(np.float64),
            _matrix(sums["means"], order),
            _matrix(sums["comoments"], order),
            {position - 1: term for kind, position, term in variables if kind == "number"},
            factors,
            clusters,
        )


def _factor(name: str, values: pa.Table, cell_keys: np.ndarray) -> Factor:
    # Of a level's spellings, that of its last cell names it.
    spelt = values.group_by(["value_key", "value"]).aggregate([("cell_key", "max")])
    names = dict(tuples(spelt.sort_by("cell_key_max"), "value_key", "value"))
    keys, codes = coded(values, cell_keys)
    if keys[0] == "":
        # A missing value is the last level, so that it is never the reference.
        keys, codes = [*keys[1:], ""], (codes - 1) % len(keys)
    return Factor(name, [names[key] or MISSING_LEVEL for key in keys], codes)


def _matrix(lists: pa.ChunkedArray, order: Integers) -> Floats:
    """A row for each list, in that order. It is filled by parts, so that it is the only copy."""
    matrix, places, done = np.empty((len(lists), len(lists[0]))), np.argsort(order), 0
    for chunk in lists.chunks:
        for start in range(0, len(chunk), _ROWS_AT_ONCE):
            part = chunk.slice(start, _ROWS_AT_ONCE)
            flat = np.nan_to_num(part.flatten().to_numpy(zero_copy_only=False))
            matrix[places[done : done + len(part)]] = flat.reshape(len(part), -1)
            done += len(part)
    return matrix


def segments_of(design: Design, segments: pa.Table) -> Iterator[tuple[str, Design]]:
    """Each segment that has records, with its cells."""
    order = np.argsort(design.cell_keys, kind="stable")
    keys = design.cell_keys[order]
    members = segments.group_by("segment").aggregate([("cell_key", "list")]).sort_by("segment")
    for segment, listed in zip(members["segment"], members["cell_key_list"], strict=True):
        own = listed.values.to_numpy()
        starts = np.searchsorted(keys, own)
        counts = np.searchsorted(keys, own, side="right") - starts
        # Each cell key has a run of periods.
        runs = np.repeat(starts - (counts.cumsum() - counts), counts) + np.arange(counts.sum())
        if len(runs):
            whole = len(runs) == len(order)
            yield segment.as_py(), design if whole else design.subset(np.sort(order[runs]))
