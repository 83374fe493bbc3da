"""The cost of a first build, of next month's, and of a long history."""

import math
import os
import shutil
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from benchmarks import data
from benchmarks.bench import FEWEST_ROWS, Bench
from benchmarks.data import FISHER, MILLION, WHOLE_TRIM
from benchmarks.results import Result, compare, memory_ratio, peak, same, time_ratio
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
    """Ten million sales beside an expert's script; again with 1% more; and by `dbt build`."""
    rows, index = bench.rows(10 * MILLION), [WHOLE_TRIM]
    sales = data.only_file(data.lean_sales(bench, 0, rows))
    more = data.only_file(data.lean_sales(bench, rows, rows + rows // 100))
    bench.warm_up(data.lean_sales(bench, 0, FEWEST_ROWS), index)
    expert = bench.script("expert", "expert", sales, "community", "whole")
    with bench.scratch() as folder, bench.scratch() as output_dir:
        os.link(sales, folder / sales.name)
        ours = bench.build(folder, index, "first", output_dir=output_dir)
        os.link(more, folder / more.name)
        again = bench.build(folder, index, "next", output_dir=output_dir)
        plain = bench.build(folder, index, "dbt build", with_dbt=True)
    targets = [time_ratio(ours, expert, 2.5), memory_ratio(ours, expert, 0.4)]
    yield Result(f"Fisher, {rows:,} sales", [ours, expert], targets, [same(ours, expert)])
    targets, checks = [time_ratio(again, ours, 0.65)], [same(again, plain)]
    yield Result("The same with one more file of 1%", [again], targets, checks)
    yield Result("Both files by plain `dbt build`", [plain], [time_ratio(plain, expert, 3.5)])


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
