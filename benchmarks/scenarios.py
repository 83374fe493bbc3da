"""The work that is timed, and the target for each piece."""

import json
import math
from collections.abc import Callable, Iterator
from typing import Any

from benchmarks import data
from benchmarks.bench import FEWEST_ROWS, ROOT, Bench, Run
from benchmarks.data import FISHER, MILLION, TIME_DUMMY
from benchmarks.everyday import factors, fisher_10m, fisher_30m, releases, review, small
from benchmarks.from_database import database
from benchmarks.lending import homes, loans
from benchmarks.official import places, strata, zones
from benchmarks.on_spark import spark
from benchmarks.results import (
    Agreement,
    Result,
    Target,
    compare,
    memory_ratio,
    peak,
    same,
    time_ratio,
)
from property_indices.synthetic import planted_path

SAMPLE = ROOT / "sample"
SAMPLED = 100_000

REPEAT_SALES: dict[str, object] = {"id": "homes", "method": "repeat_sales", "formula": "bmn"}
REPEAT_SALES |= {"screen": False, "min_observations": 1}
BOOSTED: dict[str, object] = {
    "id": "homes",
    "method": "boosted",
    "numeric": ["area_sqm", "floor_number", "age", "metro_km", "bedrooms"],
    "categorical": ["community"],
}
ROBUST = {
    "outliers": FISHER | {"outliers": {"cooks": 4}},
    "huber": FISHER | {"estimator": "huber"},
    "boosted": BOOSTED,
}


def _on_the_planted_path(run: Run, rows: int) -> Agreement:
    # Five standard errors of the difference between two quarters, with a residual spread of 0.2.
    tolerance = 5 * 0.2 * math.sqrt(2 * data.QUARTERS / rows)
    return compare(run.figures, data.planted_sales_index("homes"), "the planted path", tolerance)


def _on_the_sample_paths(run: Run, periods: dict[str, str], tolerance: float) -> Agreement:
    planted = {f"{name} {period}": planted_path(name, period) for name, period in periods.items()}
    return compare(run.figures, planted, "the planted paths", tolerance)


def million(bench: Bench) -> Iterator[Result]:
    """Quarterly Fisher on a million sales: time and peak memory."""
    rows = bench.rows(MILLION)
    ours = bench.build(data.sales(bench, rows), [FISHER])
    checks = [_on_the_planted_path(ours, rows)]
    yield Result(f"Quarterly Fisher, {rows:,} sales", [ours], [peak(ours, 1)], checks)


def fisher_1m(bench: Bench) -> Iterator[Result]:
    """A million sales, where the fixed cost shows, beside a plain script and an expert's."""
    rows = bench.rows(MILLION)
    sales = data.sales(bench, rows)
    ours = bench.build(sales, [FISHER])
    baseline = bench.script("baseline", "baseline", data.only_file(sales), "community")
    expert = bench.script("expert", "expert", data.only_file(sales), "community")
    targets = [Target("time, ours / expert", ours.seconds / expert.seconds)]
    targets.append(time_ratio(ours, baseline, 2))
    checks = [same(ours, baseline), same(ours, expert)]
    yield Result(f"Quarterly Fisher, {rows:,} sales", [ours, baseline, expert], targets, checks)


def hpipy(bench: Bench) -> Iterator[Result]:
    """Time dummy and repeat sales beside hpiPy, which is downloaded (several GB with PyTorch)."""
    rows = bench.rows(MILLION)
    sales = data.sales(bench, rows)
    for work, definition in [("Time dummy", TIME_DUMMY), ("Repeat sales", REPEAT_SALES)]:
        theirs = bench.hpipy(data.only_file(sales), definition["formula"])
        ours = bench.build(sales, [definition])
        targets = [time_ratio(ours, theirs, 1)]
        yield Result(f"{work}, {rows:,} sales", [ours, theirs], targets, [same(ours, theirs)])


def robust_1m(bench: Bench) -> Iterator[Result]:
    """outliers beside the plain index; huber and boosted beside their libraries."""
    rows = bench.rows(MILLION)
    sales = data.sales(bench, rows)
    path = data.only_file(sales)
    fixed = bench.build(data.sales(bench, FEWEST_ROWS), [FISHER], "fixed cost")
    plain = bench.build(sales, [FISHER], "plain")
    outliers, huber, boosted = (bench.build(sales, [keys], name) for name, keys in ROBUST.items())

    def beyond_fixed(ours: Run, other: Run, *limit: Any) -> Target:
        measure = f"time, ({ours.name} - fixed cost) / {other.name}"
        return Target(measure, (ours.seconds - fixed.seconds) / other.seconds, *limit)

    targets, checks = [time_ratio(outliers, plain, 1.5)], [_on_the_planted_path(outliers, rows)]
    yield Result(f"outliers, {rows:,} sales", [outliers, plain], targets, checks)
    theirs = bench.script("statsmodels", "huber", path, "community")
    targets = [beyond_fixed(huber, theirs, "at most", 1)]
    yield Result(f"huber, {rows:,} sales", [huber, fixed, theirs], targets, [same(huber, theirs)])
    whole = bench.script("LightGBM", "boosted", path, rows)
    sampled = bench.script("LightGBM on a sample", "boosted", path, SAMPLED)
    targets = [beyond_fixed(boosted, whole, "at most", 1), beyond_fixed(boosted, sampled)]
    checks = [_on_the_planted_path(one, rows) for one in (boosted, whole, sampled)]
    yield Result(f"boosted, {rows:,} sales", [boosted, fixed, whole, sampled], targets, checks)


def robust_10m(bench: Bench) -> Iterator[Result]:
    """The peak memory of outliers, huber and boosted at ten million sales."""
    rows = bench.rows(10 * MILLION)
    for name, keys in ROBUST.items():
        ours = bench.build(data.sales(bench, rows), [keys])
        # What trees fail to learn depends on their sample, and not on the rows that they score.
        checks = [_on_the_planted_path(ours, min(rows, SAMPLED) if name == "boosted" else rows)]
        yield Result(f"{name}, {rows:,} sales", [ours], [peak(ours, 2)], checks)


def register(bench: Bench) -> Iterator[Result]:
    """Every Dubai index from a file the size of the register, beside DuckDB's load of it."""
    rows = max(bench.rows(1_800_000), 60_000)  # Fewer leave the offices thin.
    folder = data.register(bench, rows)
    bench.warm_up(folder)
    ours = bench.build(folder)
    load = bench.script("DuckDB's load", "duckdb_load", data.only_file(folder), "typed")
    periods = {"dubai_commercial": "2018-Q4", "dubai_office": "2018-Q4", "dubai_retail": "2018-S2"}
    yield Result(
        f"Every Dubai index, {rows:,} rows of 46 columns",
        [ours, load],
        [time_ratio(ours, load, 5)],
        [_on_the_sample_paths(ours, periods, 0.06)],
    )


def sample(bench: Bench) -> Iterator[Result]:
    """The sample's four families, beside a cold `dbt parse`."""
    with bench.scratch() as output_dir:
        parse = bench.dbt("cold parse", "parse", {"output_dir": output_dir})
    bench.warm_up(SAMPLE)
    ours = bench.build(SAMPLE)
    periods = {
        "dubai_office": "2018-Q4",
        "dubai_residential": "2010-12",
        "nigeria_sale": "2011-12",
        "cyprus_value": "2012-Q4",
    }
    checks = [_on_the_sample_paths(ours, periods, 0.03)]
    yield Result("The sample", [ours, parse], [time_ratio(ours, parse, 4)], checks)


def _tenfold(what: str, small: Run, large: Run, check: Agreement) -> Result:
    return Result(f"Ten times the {what}", [small, large], [time_ratio(large, small, 11)], [check])


def scaling(bench: Bench) -> Iterator[Result]:
    """Ten times the rows, segments, files or indices."""
    rows = bench.rows(MILLION)
    sales = data.sales(bench, rows)
    one = bench.build(sales, [FISHER], f"one index of {rows:,} sales")
    large = bench.build(data.sales(bench, 10 * rows), [FISHER], f"{10 * rows:,} sales")
    yield _tenfold("rows", one, large, _on_the_planted_path(large, 10 * rows))

    small = bench.build(sales, [FISHER | {"by": ["city"]}], "10 segments")
    large = bench.build(sales, [FISHER | {"by": ["community"]}], "100 segments")
    yield _tenfold("segments", small, large, same(large, small))

    small = bench.build(data.sales(bench, rows, files=10), [FISHER], "10 files")
    large = bench.build(data.sales(bench, rows, files=100), [FISHER], "100 files")
    yield _tenfold("files", small, large, same(large, small))

    # Each has a filter of its own, so that none can reuse another's work.
    more = [FISHER | {"id": f"homes_{n}", "where": {"age": {"min": n}}} for n in range(1, 10)]
    large = bench.build(sales, [FISHER, *more], "10 indices")
    yield _tenfold("indices", one, large, same(large, one))


def buildings(bench: Bench) -> Iterator[Result]:
    """A location with 3,000 levels."""
    rows = bench.rows(MILLION)
    sales = data.sales(bench, rows)
    ours = bench.build(sales, [FISHER | {"categorical": ["building"]}])
    expert = bench.script("expert", "expert", data.only_file(sales), "building")
    work = f"3,000 buildings, {rows:,} sales"
    yield Result(work, [ours, expert], [peak(ours, 2)], [same(ours, expert)])


def derive(bench: Bench) -> Iterator[Result]:
    """Five derived columns and a join to two million homes, beside the same index without."""
    rows = bench.rows(10 * MILLION)
    folder = data.sales_with_homes(bench, rows, rows // 5)
    # Each is a variable of the plain index in another form, so the figures must be the same.
    derived = {
        "storeys_up": "greatest(floor_number - 1, 0)",
        "decades_old": "(year(date) - (year(date) - age)) / 10",
        "metro_m": "case when metro_km >= 0 then metro_km * 1000 end",
        "known_bedrooms": "coalesce(listed_bedrooms, bedrooms)",
        "district": "upper(substr(community, 11))",
    }
    *numbers, district = derived
    index = FISHER | {"numeric": ["ln(area_sqm)", *numbers], "categorical": [district]}
    joins = [{"file": "reference/homes.csv", "keys": ["property_id"]}]
    plain = bench.build(folder, [FISHER], "without")
    with bench.scratch() as scratch:
        config = scratch / "indices.yml"
        document = {"synthetic": True, "joins": joins, "derive": derived, "indices": [index]}
        config.write_text(json.dumps(document))
        ours = bench.build(folder, name="with", config=config)
    work = f"Five derived columns and a join, {rows:,} sales"
    yield Result(work, [ours, plain], [time_ratio(ours, plain, 1.3)], [same(ours, plain)])


def reader(bench: Bench) -> Iterator[Result]:
    """Reading and typing a clean CSV, beside DuckDB's all-text load; memory at two sizes."""
    rows = bench.rows(MILLION)
    small, large = (data.only_file(data.sales(bench, size)) for size in (rows, 10 * rows))
    ours = bench.script("ours", "reader", large, "load")
    load = bench.script("DuckDB's load", "duckdb_load", large, "text")
    work = f"Read and type {10 * rows:,} rows"
    yield Result(work, [ours, load], [time_ratio(ours, load, 3)], [same(ours, load)])

    # Scanned, not stored: a table in memory would grow with the file, whoever read it.
    short = bench.script(f"{rows:,} rows", "reader", small, "scan")
    long = bench.script(f"{10 * rows:,} rows", "reader", large, "scan")
    growth = memory_ratio(long, short, 1.5)
    yield Result("The reader's memory", [short, long], [growth], [same(long, load)])


SCENARIOS: dict[str, Callable[[Bench], Iterator[Result]]] = {
    scenario.__name__: scenario
    for scenario in (
        *(million, small, fisher_10m, fisher_1m, robust_1m, robust_10m, hpipy, register, sample),
        *(scaling, fisher_30m, buildings, derive, strata, loans, factors, reader, releases, spark),
        review,
        *(places, zones, database),
        homes,
    )
}
