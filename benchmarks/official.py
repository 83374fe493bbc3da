"""The work of a statistical office."""

import math
from collections.abc import Iterator

from benchmarks import data
from benchmarks.bench import Bench
from benchmarks.results import Result, compare, peak, time_ratio


def strata(bench: Bench) -> Iterator[Result]:
    """2,000 strata over 30 years of months, beside the same `by` with no `aggregate`."""
    rows = bench.rows(5_000_000)
    sales = data.strata(bench, rows)
    plain: dict[str, object] = {"id": "homes", "method": "median", "frequency": "monthly"}
    plain |= {"window": 1, "min_observations": 5, "by": ["region", ["region", "category"]]}
    aggregate = {"aggregate": {"strata": ["region", "category"]}}
    by_only = bench.build(sales, [plain], "no aggregate")
    ours = bench.build(sales, [plain | aggregate], "aggregate")
    targets = [time_ratio(ours, by_only, 2), peak(ours, 2)]
    planted = {"homes 2004-12": 100 * math.exp(0.003 * 119)}
    checks = [compare(ours.figures, planted, "the planted path", 0.05)]
    yield Result(f"2,000 strata, {rows:,} sales", [ours, by_only], targets, checks)
