"""The work that is timed, and the target for each piece."""

import json
import math
import shutil
from collections.abc import Callable, Iterator
from datetime import date
from pathlib import Path
from typing import Any

from benchmarks import data
from benchmarks.bench import FEWEST_ROWS, ROOT, Bench, Run
from benchmarks.official import strata
from benchmarks.results import Agreement, Result, Target, compare
from property_indices.releases.folder import Release
from property_indices.releases.manifest import write_manifest
from property_indices.synthetic import planted_path
from property_indices.synthetic.paths import add_months

MILLION = 1_000_000
SAMPLE = ROOT / "sample"
RELEASES = 120
SAMPLED = 100_000
LATEST_RELEASE = date(2025, 12, 1)

# The scripts in sides/ compute these same definitions.
TIME_DUMMY: dict[str, object] = {
    "id": "homes",
    "method": "hedonic",
    "formula": "time_dummy",
    "numeric": ["ln(area_sqm)", "floor_number", "age", "metro_km", "bedrooms"],
    "categorical": ["community"],
}
FISHER = TIME_DUMMY | {
    "formula": "fisher",
    "trim": {"columns": ["price", "area_sqm"], "percentiles": [1, 99], "within": ["period"]},
}
REPEAT_SALES: dict[str, object] = {"id": "homes", "method": "repeat_sales", "formula": "bmn"}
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


def _same(run: Run, other: Run) -> Agreement:
    return compare(run.figures, other.figures, other.name)


def _on_the_planted_path(run: Run, rows: int) -> Agreement:
    # Five standard errors of the difference between two quarters, with a residual spread of 0.2.
    tolerance = 5 * 0.2 * math.sqrt(2 * data.QUARTERS / rows)
    return compare(run.figures, data.planted_sales_index("homes"), "the planted path", tolerance)


def _on_the_sample_paths(run: Run, periods: dict[str, str], tolerance: float) -> Agreement:
    planted = {f"{name} {period}": planted_path(name, period) for name, period in periods.items()}
    return compare(run.figures, planted, "the planted paths", tolerance)


def _time_ratio(run: Run, other: Run, limit: float) -> Target:
    return Target(f"time, {run.name} / {other.name}", run.seconds / other.seconds, "at most", limit)


def _peak(run: Run, limit_gib: float) -> Target:
    return Target("peak GiB", run.peak_mib / 1024, "at most", limit_gib)


def million(bench: Bench) -> Iterator[Result]:
    """Quarterly Fisher on a million sales: time and peak memory."""
    rows = bench.rows(MILLION)
    ours = bench.build(data.sales(bench, rows), [FISHER])
    checks = [_on_the_planted_path(ours, rows)]
    yield Result(f"Quarterly Fisher, {rows:,} sales", [ours], [_peak(ours, 1)], checks)


def _fisher(bench: Bench, rows: int, targets: Callable[[Run, Run], list[Target]]) -> Result:
    sales = data.sales(bench, rows)
    ours = bench.build(sales, [FISHER])
    baseline = bench.script("baseline", "baseline", data.only_file(sales), "community")
    expert = bench.script("expert", "expert", data.only_file(sales), "community")
    beside_expert = [
        Target(f"{measure}, ours / expert{' (the expert wins)' if ratio > 1 else ''}", ratio)
        for measure, ratio in [
            ("time", ours.seconds / expert.seconds),
            ("memory", ours.peak_mib / expert.peak_mib),
        ]
    ]
    return Result(
        f"Quarterly Fisher, {rows:,} sales, 100 locations",
        [ours, baseline, expert],
        targets(ours, baseline) + beside_expert,
        [_same(ours, baseline), _same(ours, expert)],
    )


def fisher_10m(bench: Bench) -> Iterator[Result]:
    """Ten million sales, beside pandas with statsmodels, and an expert's script."""
    yield _fisher(
        bench,
        bench.rows(10 * MILLION),
        lambda ours, baseline: [
            Target("speed, ours / baseline", baseline.seconds / ours.seconds, "at least", 5),
            Target("memory, ours / baseline", ours.peak_mib / baseline.peak_mib, "at most", 1 / 3),
        ],
    )


def fisher_1m(bench: Bench) -> Iterator[Result]:
    """The same with one million, where dbt's fixed cost shows."""
    yield _fisher(bench, bench.rows(MILLION), lambda ours, other: [_time_ratio(ours, other, 2)])


def hpipy(bench: Bench) -> Iterator[Result]:
    """Time dummy and repeat sales beside hpiPy, which is downloaded (several GB with PyTorch)."""
    rows = bench.rows(MILLION)
    sales = data.sales(bench, rows)
    for work, definition in [("Time dummy", TIME_DUMMY), ("Repeat sales", REPEAT_SALES)]:
        theirs = bench.hpipy(data.only_file(sales), definition["formula"])
        ours = bench.build(sales, [definition])
        targets = [_time_ratio(ours, theirs, 1)]
        yield Result(f"{work}, {rows:,} sales", [ours, theirs], targets, [_same(ours, theirs)])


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

    targets, checks = [_time_ratio(outliers, plain, 1.5)], [_on_the_planted_path(outliers, rows)]
    yield Result(f"outliers, {rows:,} sales", [outliers, plain], targets, checks)
    theirs = bench.script("statsmodels", "huber", path, "community")
    targets = [beyond_fixed(huber, theirs, "at most", 1)]
    yield Result(f"huber, {rows:,} sales", [huber, fixed, theirs], targets, [_same(huber, theirs)])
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
        yield Result(f"{name}, {rows:,} sales", [ours], [_peak(ours, 2)], checks)


def register(bench: Bench) -> Iterator[Result]:
    """Every Dubai index from a file the size of the register, beside DuckDB's load of it."""
    rows = max(bench.rows(1_800_000), 60_000)  # Fewer leave the offices thin.
    folder = data.register(bench, rows)
    ours = bench.build(folder)
    load = bench.script("DuckDB's load", "duckdb_load", data.only_file(folder), "typed")
    periods = {"dubai_commercial": "2018-Q4", "dubai_office": "2018-Q4", "dubai_retail": "2018-S2"}
    yield Result(
        f"Every Dubai index, {rows:,} rows of 46 columns",
        [ours, load],
        [_time_ratio(ours, load, 8)],
        [_on_the_sample_paths(ours, periods, 0.06)],
    )


def sample(bench: Bench) -> Iterator[Result]:
    """The sample's four families, beside a cold `dbt parse`."""
    with bench.scratch() as output_dir:
        parse = bench.dbt("cold parse", "parse", {"output_dir": output_dir})
    ours = bench.build(SAMPLE)
    periods = {
        "dubai_office": "2018-Q4",
        "dubai_residential": "2010-12",
        "nigeria_sale": "2011-12",
        "cyprus_value": "2012-Q4",
    }
    checks = [_on_the_sample_paths(ours, periods, 0.03)]
    yield Result("The sample", [ours, parse], [_time_ratio(ours, parse, 4)], checks)


def _tenfold(what: str, small: Run, large: Run, check: Agreement) -> Result:
    return Result(f"Ten times the {what}", [small, large], [_time_ratio(large, small, 11)], [check])


def scaling(bench: Bench) -> Iterator[Result]:
    """Ten times the rows, segments, files or indices."""
    rows = bench.rows(MILLION)
    sales = data.sales(bench, rows)
    one = bench.build(sales, [FISHER], f"one index of {rows:,} sales")
    large = bench.build(data.sales(bench, 10 * rows), [FISHER], f"{10 * rows:,} sales")
    yield _tenfold("rows", one, large, _on_the_planted_path(large, 10 * rows))

    small = bench.build(sales, [FISHER | {"by": ["city"]}], "10 segments")
    large = bench.build(sales, [FISHER | {"by": ["community"]}], "100 segments")
    yield _tenfold("segments", small, large, _same(large, small))

    small = bench.build(data.sales(bench, rows, files=10), [FISHER], "10 files")
    large = bench.build(data.sales(bench, rows, files=100), [FISHER], "100 files")
    yield _tenfold("files", small, large, _same(large, small))

    # Each has a filter of its own, so that none can reuse another's work.
    more = [FISHER | {"id": f"homes_{n}", "where": {"age": {"min": n}}} for n in range(1, 10)]
    large = bench.build(sales, [FISHER, *more], "10 indices")
    yield _tenfold("indices", one, large, _same(large, one))


def spill(bench: Bench) -> Iterator[Result]:
    """Thirty million sales with a memory_limit of 1GB."""
    rows = bench.rows(30 * MILLION)
    ours = bench.build(data.sales(bench, rows), [FISHER], memory_limit="1GB")
    checks = [_on_the_planted_path(ours, rows)]
    yield Result(f"{rows:,} sales, memory_limit 1GB", [ours], [_peak(ours, 2)], checks)


def buildings(bench: Bench) -> Iterator[Result]:
    """A location with 3,000 levels."""
    rows = bench.rows(MILLION)
    sales = data.sales(bench, rows)
    ours = bench.build(sales, [FISHER | {"categorical": ["building"]}])
    expert = bench.script("expert", "expert", data.only_file(sales), "building")
    work = f"3,000 buildings, {rows:,} sales"
    yield Result(work, [ours, expert], [_peak(ours, 2)], [_same(ours, expert)])


def loans(bench: Bench) -> Iterator[Result]:
    """A million sales with a book of a million loans, beside the same with none."""
    rows = bench.rows(MILLION)
    index = FISHER | {"by": ["city", "category"]}
    without = bench.build(data.sales(bench, rows), [index], "no loans")
    book = bench.build(data.loan_book(bench, rows), [index], f"{rows:,} loans")
    targets = [_time_ratio(book, without, 1.5)]
    yield Result(f"A loan book, {rows:,} sales", [without, book], targets, [_same(book, without)])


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
    yield Result(work, [ours, plain], [_time_ratio(ours, plain, 1.3)], [_same(ours, plain)])


def reader(bench: Bench) -> Iterator[Result]:
    """Reading and typing a clean CSV, beside DuckDB's all-text load; memory at two sizes."""
    rows = bench.rows(MILLION)
    small, large = (data.only_file(data.sales(bench, size)) for size in (rows, 10 * rows))
    ours = bench.script("ours", "reader", large, "load")
    load = bench.script("DuckDB's load", "duckdb_load", large, "text")
    work = f"Read and type {10 * rows:,} rows"
    yield Result(work, [ours, load], [_time_ratio(ours, load, 3)], [_same(ours, load)])

    # Scanned, not stored: a table in memory would grow with the file, whoever read it.
    short = bench.script(f"{rows:,} rows", "reader", small, "scan")
    long = bench.script(f"{10 * rows:,} rows", "reader", large, "scan")
    growth = Target("memory, large / small", long.peak_mib / short.peak_mib, "at most", 1.5)
    yield Result("The reader's memory", [short, long], [growth], [_same(long, load)])


def _multiply_release(release: Path, count: int) -> None:
    """Copy a release to each of the months before it, to make a chain of `count` in all."""
    manifest, previous = Release.open(release).manifest, None
    for back in reversed(range(count)):
        as_of = add_months(LATEST_RELEASE, -back)
        folder = release.with_name(str(as_of))
        if back:
            shutil.copytree(release, folder)
        write_manifest(folder, manifest.model_copy(update={"as_of": as_of, "previous": previous}))
        previous = Release.open(folder).link


def releases(bench: Bench) -> Iterator[Result]:
    """A build of the sample with 120 releases on disk, beside one with none."""
    count = max(2, round(RELEASES * bench.scale))
    as_of = add_months(LATEST_RELEASE, 1)
    with bench.scratch() as published, bench.scratch() as history:
        bench.build(
            SAMPLE, name="a release", output_dir=published, as_of=LATEST_RELEASE, publish=True
        )
        # The releases alone, so that both timed builds start without a warehouse.
        shutil.move(published / "releases", history)
        _multiply_release(history / "releases" / str(LATEST_RELEASE), count)
        none = bench.build(SAMPLE, name="none", as_of=as_of)
        many = bench.build(SAMPLE, name=f"{count} releases", output_dir=history, as_of=as_of)
    targets = [_time_ratio(many, none, 1.2)]
    yield Result("Releases on disk", [none, many], targets, [_same(many, none)])


SCENARIOS: dict[str, Callable[[Bench], Iterator[Result]]] = {
    scenario.__name__: scenario
    for scenario in (
        *(million, fisher_10m, fisher_1m, robust_1m, robust_10m, hpipy, register, sample),
        *(scaling, spill, buildings, derive, strata, loans, reader, releases),
    )
}
