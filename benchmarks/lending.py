"""The work of a lender."""

from collections.abc import Iterator

import pyarrow.parquet as pq

from benchmarks import data
from benchmarks.bench import FEWEST_ROWS, Bench
from benchmarks.data import FISHER, MILLION
from benchmarks.results import Result, Target, compare, peak, same, time_ratio


def loans(bench: Bench) -> Iterator[Result]:
    """A million sales with a book of a million loans, beside the same with none."""
    rows = bench.rows(MILLION)
    index = FISHER | {"by": ["city", "category"]}
    bench.warm_up(data.loan_book(bench, FEWEST_ROWS), [index])
    sales, loans = data.sales(bench, rows), data.loan_book(bench, rows)
    for way, with_dbt in (("dbt build", True), ("propindex build", False)):
        without = bench.build(sales, [index], "no loans", with_dbt=with_dbt)
        book = bench.build(loans, [index], f"{rows:,} loans", with_dbt=with_dbt)
        targets, checks = [time_ratio(book, without, 1.5)], [same(book, without)]
        yield Result(f"A loan book, by `{way}`", [without, book], targets, checks)


def homes(bench: Bench) -> Iterator[Result]:
    """`valuation` of a million homes from a million sales, beside LightGBM on a data frame."""
    rows = bench.rows(MILLION)
    book, few = data.loan_book(bench, rows, with_traits=True), data.sales(bench, FEWEST_ROWS)
    bench.warm_up(few, [FISHER])
    fixed = bench.build(few, [FISHER], "fixed cost")
    with bench.scratch() as folder:
        ours = bench.build(book, [FISHER | {"valuation": True}], output_dir=folder / "output")
        summary = pq.read_table(folder / "output" / "current" / "revaluation_summary.parquet")
        loans_file = book / "reference" / "holdings.csv"
        theirs = bench.script("LightGBM", "avm", data.only_file(book), loans_file, folder)
    total = {"the book": max(summary["estimated_value"].drop_null().to_pylist())}
    ratio = (ours.seconds - fixed.seconds) / theirs.seconds
    targets = [Target("time, (ours - fixed cost) / LightGBM", ratio, "at most", 2), peak(ours, 2)]
    checks = [compare(total, theirs.figures, "LightGBM", 0.03)]
    yield Result(f"{rows:,} homes valued", [ours, fixed, theirs], targets, checks)
