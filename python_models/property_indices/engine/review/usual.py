"""A period beside those before it: its volume, what was left out, its mix and its residuals."""

from collections import Counter
from collections.abc import Iterator, Mapping
from statistics import median
from typing import Any

import numpy as np

from property_indices.engine.arrays import Flags, Floats, Integers
from property_indices.engine.review.groups import Column, Grouping
from property_indices.engine.review.groupwise import quantiles
from property_indices.engine.review.records import Records

Row = dict[str, Any]
# By period, the count of each reason and detail. That of the used records is `USED`.
Counts = Mapping[int, Counter[tuple[str, str]]]
USED = ("", "")
PERCENTILES = {"p2": 0.02, "p25": 0.25, "p50": 0.5, "p75": 0.75, "p98": 0.98}

_MOST_SHIFTS, _MOST_PLACES, _PRICE_BANDS, _FEWEST_IN_A_BOX = 6, 12, 8, 5


def left_out(counts: Counts, period: int, earlier: list[int]) -> list[Row]:
    """The usual count is the median of the earlier periods'."""
    rows = []
    for key in sorted({key for no in (*earlier, period) for key in counts[no]} - {USED}):
        usual = median(counts[no][key] for no in earlier) if earlier else None
        if counts[period][key] or usual:
            rows.append(
                {"reason": key[0], "detail": key[1], "records": counts[period][key], "usual": usual}
            )
    return sorted(rows, key=lambda row: -row["records"])


def typical(records: Records, now: Integers, before: Integers) -> Iterator[Row]:
    for name in ("price", "area_sqm"):
        own, usual = (records[name][rows] for rows in (now, before))
        own, usual = own[~np.isnan(own)], usual[~np.isnan(usual)]
        if len(own) and len(usual):
            yield {"name": name, "median": np.median(own), "usual": np.median(usual)}


def mix(columns: dict[str, Column], weights: Floats, now: Integers, before: Integers) -> list[Row]:
    """The values whose share of the records has shifted most."""
    rows = []
    for field, column in columns.items() if len(now) and len(before) else ():
        own, usual = (
            np.bincount(column.codes[at] + 1, weights[at], len(column.names) + 1)[1:]
            / weights[at].sum()
            for at in (now, before)
        )
        shifts = np.abs(own - usual).round(9)
        # A new period often has a new file. Of two values, one says all.
        most = 0 if field == "file" else 1 if len(column.names) == 2 else _MOST_SHIFTS
        rows += [
            {"field": field, "value": column.names[at], "share": own[at], "usual": usual[at]}
            for at in np.argsort(-shifts, kind="stable")[:most]
            if shifts[at] >= 0.01
        ]
    return sorted(rows, key=lambda row: -round(abs(row["share"] - row["usual"]), 9))[:_MOST_SHIFTS]


def boxes(by: str, residuals: Floats, codes: Integers, labels: Mapping[int, str]) -> list[Row]:
    """The percentiles of each labelled code's residuals. One box would compare nothing."""
    found = quantiles(residuals, codes, list(PERCENTILES.values()), max(labels, default=0) + 1)
    rows = [
        {"by": by, "label": label, **dict(zip(PERCENTILES, found[:, code], strict=True))}
        for code, label in labels.items()
        if not np.isnan(found[0, code])
    ]
    return rows if len(rows) > 1 else []


def by_fitted_price(residuals: Floats, prices: Floats) -> list[Row]:
    """In bands of equal count, each named by its median."""
    fitted = (np.log(prices) - residuals).round(9)
    count = min(_PRICE_BANDS, len(fitted) // _FEWEST_IN_A_BOX)
    if count < 2:
        return []
    bands = np.searchsorted(np.quantile(fitted, np.arange(1, count) / count), fitted)
    middles = np.exp(quantiles(fitted, bands, [0.5])[0])
    labels = {at: f"{float(f'{middles[at]:.3g}'):,.10g}" for at in np.unique(bands).tolist()}
    return boxes("fitted price", residuals, bands, labels)


def by_place(residuals: Floats, rows: Integers, groupings: list[Grouping]) -> list[Row]:
    """The narrowest places that hold most records in full boxes. Of many, those that stand out."""
    for grouping in (one for one in groupings if one.kind == "place"):
        known, firsts, codes, sizes = np.unique(
            grouping.codes[rows], return_index=True, return_inverse=True, return_counts=True
        )
        is_full: Flags = (known >= 0) & (sizes >= _FEWEST_IN_A_BOX)
        if is_full.sum() > 1 and sizes[is_full].sum() > 0.8 * len(rows):
            means = np.bincount(codes, residuals) / sizes
            order = np.argsort(-(np.abs(means) * np.sqrt(sizes)).round(9), kind="stable")
            chosen = sorted(order[is_full[order]][:_MOST_PLACES].tolist(), key=lambda at: means[at])
            labels = {at: grouping.label(rows[firsts[at]]) for at in chosen}
            return boxes("place", residuals, codes, labels)
    return []
