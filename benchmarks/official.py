"""The work of a statistical office."""

import math
from collections.abc import Iterator

from benchmarks import data
from benchmarks.bench import Bench
from benchmarks.results import Result, Target, compare, peak, time_ratio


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


def zones(bench: Bench) -> Iterator[Result]:
    """`local` on 20,000 zones over 80 quarters, beside the same `by` with no model."""
    rows = bench.rows(5_000_000)
    count = 100 * max(rows // 25_000, 1)
    sales = data.zones(bench, rows, count)
    plain: dict[str, object] = {"id": "homes", "method": "hedonic", "numeric": ["ln(area_sqm)"]}
    by_only = bench.build(sales, [plain | {"by": ["community"]}], "by")
    ours = bench.build(sales, [plain | {"local": {"column": "community"}}], "local")
    targets = [time_ratio(ours, by_only, 3), peak(ours, 2)]
    planted = {"homes 2019-Q4": 100 * math.exp(0.01 * 79)}
    checks = [compare(ours.figures, planted, "the planted path", 10 / math.sqrt(rows))]
    yield Result(f"{count:,} zones, {rows:,} sales", [ours, by_only], targets, checks)


def places(bench: Bench) -> Iterator[Result]:
    """`places` on a small country's register, and on 500,000 streets, beside `categorical`."""
    for size, limit in ((300_000, 1.5), (2_000_000, None)):
        rows = bench.rows(size)
        sales = data.streets(bench, rows)
        plain: dict[str, object] = {"id": "homes", "method": "hedonic", "formula": "time_dummy"}
        plain |= {"numeric": ["ln(area_sqm)"]}
        towns = bench.build(sales, [plain | {"categorical": ["town"]}], "towns")
        ours = bench.build(sales, [plain | {"places": ["street", "town", "region"]}], "places")
        targets = [Target("time, places / towns", ours.seconds / towns.seconds)]
        targets += [peak(ours, limit)] if limit else []
        planted = {"homes 2017-Q4": 100 * math.exp(0.01 * 31)}
        checks = [compare(ours.figures, planted, "the planted path", 10 / math.sqrt(rows))]
        yield Result(f"{rows // 4:,} streets, {rows:,} sales", [ours, towns], targets, checks)
