"""`local`: how far each zone's pairs lie from the index of all pairs."""

import numpy as np
import pyarrow as pa

from property_indices.engine.arrays import Integers
from property_indices.engine.local.readings import Readings, readings_table, record_weights
from property_indices.methods.repeat_sales.formulas import Estimator
from property_indices.methods.repeat_sales.pairs import LOG_RATIO, Pairs


def zone_readings(
    index_key: int, market: Estimator, formula: str, pairs: Pairs, zones: Integers, names: list[str]
) -> pa.Table:
    """`zones` has each group of pairs' place among `names`. Its two ends are two readings."""
    is_linked = np.isin(pairs.first, market.periods)
    pairs, zones = pairs.subset(is_linked), zones[is_linked]
    index = (market.bmn() if formula == "bmn" else market.case_shiller()).log_index
    starts, ends = (
        index[np.searchsorted(market.periods, no)] for no in (pairs.first, pairs.second)
    )
    counts, misses = pairs.counts, pairs.means[:, LOG_RATIO] - ends + starts
    within = pairs.comoments[:, LOG_RATIO, LOG_RATIO]
    squares = within + counts * misses**2
    # As in `case_shiller`, a pair's variance may rise with its gap.
    line = np.column_stack([np.ones(len(counts)), pairs.second - pairs.first])
    roots = np.sqrt(counts)
    fit = np.linalg.lstsq(line * roots[:, None], squares / roots)[0]
    scales = line @ fit / (counts @ line @ fit) * counts.sum() if fit.min() > 0 else line[:, 0]
    weights = record_weights(zones, counts, (within + misses**2) / scales, squares / scales, counts)
    readings = Readings(
        np.tile(zones, 2),
        np.tile(np.arange(len(zones)), 2),
        np.append(pairs.first, pairs.second),
        np.tile(2 * counts * weights / scales, 2),
        np.append(0 * misses, misses),
    )
    return readings_table(index_key, names, readings, np.tile(counts, 2))
