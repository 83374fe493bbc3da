"""Statistics of the rows that share a code."""

import numpy as np

from property_indices.engine.arrays import Floats, Integers


def totals(values: Floats, codes: Integers) -> Floats:
    """For each row, its group's sum."""
    return np.bincount(codes, values).astype(np.float64)[codes]


def shares(values: Floats, codes: Integers) -> Floats:
    """Each row's share of its group's sum, or 0 if that is 0."""
    sums = totals(values, codes)
    return values / np.where(sums > 0, sums, 1)


def quantiles(values: Floats, codes: Integers, points: list[float], size: int = 0) -> Floats:
    """A row for each point, and a column for each code. NaN counts as no value."""
    is_known = ~np.isnan(values)
    counts = np.bincount(codes[is_known], minlength=size or codes.max(initial=0) + 1)
    ordered = np.append(values[is_known][np.lexsort((values[is_known], codes[is_known]))], np.nan)
    ranks = np.outer(points, np.maximum(counts - 1, 0))
    starts = np.where(counts > 0, counts.cumsum() - counts, -1)
    below, above = (ordered[starts + end(ranks).astype(int)] for end in (np.floor, np.ceil))
    found: Floats = below + (above - below) * (ranks % 1)
    return found


def medians(values: Floats, codes: Integers) -> Floats:
    """For each row, its group's median."""
    found: Floats = quantiles(values, codes, [0.5])[0][codes]
    return found


def moments(values: Floats, codes: Integers, weights: Floats) -> tuple[Floats, Floats, Floats]:
    """Each code's count, means and co-moments, as the macro `cross_products` gives them."""
    counts = np.bincount(codes, weights).astype(np.float64)
    means = np.column_stack([np.bincount(codes, weights * one) / counts for one in values.T])
    apart = (values - means[codes]).T.copy()
    pairs = zip(*np.triu_indices(len(apart)), strict=True)
    products = [np.bincount(codes, weights * apart[a] * apart[b]) for a, b in pairs]
    return counts, means, np.column_stack(products)
