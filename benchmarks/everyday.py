"""The cost of a small build, of large ones, and of a long history."""

import math
import os
import re
import shutil
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from benchmarks import data
from benchmarks.bench import FEWEST_ROWS, Bench, Run, SideFailed
from benchmarks.data import FISHER, MILLION, WHOLE_TRIM
from benchmarks.results import Result, Target, compare, memory_ratio, peak, same, time_ratio
from property_indices.releases.folder import Release
from property_indices.releases.manifest import write_manifest
from property_indices.synthetic.paths import add_months

RELEASES = 60
LATEST_RELEASE = date(2025, 12, 1)


def small(bench: Bench) -> Iterator[Result]:
    """A build of 43,000 sales that is not the machine's first, beside a cold `dbt parse`."""
    sales = data.sales(bench, 43_000)
    bench.warm_up(sales, [FISHER])
    with bench.scratch() as output_dir:
        parse = bench.dbt("cold parse", "parse", {"data_dir": sales, "output_dir": output_dir})
    ours = bench.build(sales, [FISHER], as_of=LATEST_RELEASE)
    expert = bench.script("expert", "expert", data.only_file(sales), "community")
    yield Result("43,000 sales", [ours, parse], [time_ratio(ours, parse, 1)], [same(ours, expert)])


def fisher_10m(bench: Bench) -> Iterator[Result]:
    """Ten million sales beside an expert's script, and again with the screen."""
    rows = bench.rows(10 * MILLION)
    ours, expert = _beside_the_expert(bench, rows)
    targets = [time_ratio(ours, expert, 2.5), peak(ours, 1)]
    yield Result(f"Fisher, {rows:,} sales", [ours, expert], targets, [same(ours, expert)])
    screened = bench.build(
        data.lean_sales(bench, 0, rows), [WHOLE_TRIM | {"screen": True}], "screen"
    )
    checks = [compare(screened.figures, ours.figures, "the index with no screen", 1e-3)]
    yield Result("The same with the screen", [screened], [time_ratio(screened, ours, 1.3)], checks)


def review(bench: Bench) -> Iterator[Result]:
    """The share of the review's three models in a build of ten million sales."""
    rows = bench.rows(10 * MILLION)
    with bench.scratch() as output:
        ours = bench.build(data.sales(bench, rows), [FISHER], output_dir=output)
        log = (output / "logs" / "dbt.log").read_text("utf-8")
    times = re.findall(r"OK created .*\.(?:int_review\w+|index_movers) .* in ([\d.]+)s", log)
    if len(times) != 3:
        raise SideFailed("dbt's log does not time the review's models.")
    own = sum(map(float, times))
    target = Target("time, the review / the rest", own / (ours.seconds - own), "at most", 0.1)
    yield Result(f"The review, {rows:,} sales", [ours], [target])


def fisher_30m(bench: Bench) -> Iterator[Result]:
    """Thirty million sales beside the same script."""
    rows = bench.rows(30 * MILLION)
    ours, expert = _beside_the_expert(bench, rows)
    targets = [time_ratio(ours, expert, 2), peak(ours, 1.2)]
    yield Result(f"Fisher, {rows:,} sales", [ours, expert], targets, [same(ours, expert)])


def _beside_the_expert(bench: Bench, rows: int) -> tuple[Run, Run]:
    sales = data.lean_sales(bench, 0, rows)
    bench.warm_up(data.lean_sales(bench, 0, FEWEST_ROWS), [WHOLE_TRIM])
    expert = bench.script("expert", "expert", data.only_file(sales), "community", "whole")
    return bench.build(sales, [WHOLE_TRIM]), expert


def factors(bench: Bench) -> Iterator[Result]:
    """Factors of 9,000 and 900 levels, over 60 months."""
    # Two sales a building a month.
    rows = bench.rows(9_000 * 60 * 2)
    index: dict[str, object] = {"id": "homes", "method": "hedonic", "frequency": "monthly"}
    index |= {"numeric": ["ln(area_sqm)"], "categorical": ["building", "street"]}
    buildings = rows // 120
    ours = bench.build(data.many_places(bench, rows, buildings, buildings // 10), [index])
    planted = {"homes 2014-12": 100 * math.exp(59 * data.GROWTH_A_MONTH)}
    checks = [compare(ours.figures, planted, "the planted path", 0.03)]
    yield Result(f"Two large factors, {rows:,} sales", [ours], [peak(ours, 1.5)], checks)


def releases(bench: Bench) -> Iterator[Result]:
    """5,000 segments of 60 months with 60 earlier releases, beside the same with none."""
    rows, count = bench.rows(MILLION), max(2, round(RELEASES * bench.scale))
    sales = data.many_places(bench, rows, rows // 200, 1)
    index: dict[str, object] = {"id": "homes", "method": "median", "frequency": "monthly"}
    index |= {"by": ["building"], "window": 1, "min_observations": 2}

    def write(folder: Path) -> None:
        with bench.scratch() as output:
            bench.build(
                sales, [index], "a release", output_dir=output, as_of=LATEST_RELEASE, publish=True
            )
            shutil.move(output / "releases", folder)
        _multiply_release(folder / "releases" / str(LATEST_RELEASE), count)

    history, as_of = bench.cached(f"releases_{rows}_{count}", write), add_months(LATEST_RELEASE, 1)
    none = bench.build(sales, [index], "none", as_of=as_of)
    with bench.scratch() as output_dir:
        shutil.copytree(history / "releases", output_dir / "releases", copy_function=os.link)
        many = bench.build(sales, [index], f"{count} releases", output_dir=output_dir, as_of=as_of)
    targets = [time_ratio(many, none, 1.3), memory_ratio(many, none, 1.3)]
    yield Result(f"{rows // 200:,} segments", [many, none], targets, [same(many, none)])


def _multiply_release(release: Path, count: int) -> None:
    """Copy a release to each of the months before it, to make a chain of `count` in all."""
    manifest, previous = Release.open(release).manifest, None
    for back in reversed(range(count)):
        as_of = add_months(LATEST_RELEASE, -back)
        folder = release.with_name(str(as_of))
        if back:
            written = shutil.ignore_patterns("manifest.*")
            shutil.copytree(release, folder, ignore=written, copy_function=os.link)
        write_manifest(folder, manifest.model_copy(update={"as_of": as_of, "previous": previous}))
        previous = Release.open(folder).link
