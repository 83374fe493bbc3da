"""The benchmark's own checks can fail, and its rival scripts compute the right index."""

import importlib
import math
import sys
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).parents[3]))
bench, data, results = (
    importlib.import_module(f"benchmarks.{name}") for name in ("bench", "data", "results")
)


def test_both_rival_scripts_agree_and_find_the_planted_path(tmp_path):
    runner = bench.Bench(tmp_path, scale=1)
    path = data.only_file(data.sales(runner, 30_000))
    baseline = runner.script("baseline", "baseline", path, "community")
    expert = runner.script("expert", "expert", path, "community")
    assert baseline.figures == pytest.approx(expert.figures, rel=1e-8)
    assert baseline.figures == pytest.approx(data.planted_sales_index("homes"), rel=0.05)


@pytest.mark.parametrize("found", [{}, {"a": 100.01}, {"a": math.nan}])
def test_a_missing_or_different_figure_is_caught(found):
    assert results.compare({"a": 100.0}, {"a": 100.0}, "the baseline").agrees
    assert not results.compare(found, {"a": 100.0}, "the baseline").agrees


def test_peak_memory_is_that_of_the_side_alone(tmp_path):
    runner = bench.Bench(tmp_path, scale=1)
    large, _ = runner.measure("large", [sys.executable, "-c", "b'x' * 200 * 2**20"])
    small, _ = runner.measure("small", [sys.executable, "-c", "pass"])
    assert small.peak_mib < 50 < 200 < large.peak_mib < 250


def test_a_side_that_fails_is_reported_with_its_message(tmp_path):
    with pytest.raises(bench.SideFailed, match="no luck"):
        bench.Bench(tmp_path, 1).measure("side", [sys.executable, "-c", "exit('no luck')"])


def test_a_ratio_is_the_median_of_its_runs_and_one_wrong_figure_counts():
    repeats = [
        results.Result(
            "work",
            [bench.Run("ours", seconds, 1)],
            [results.Target("ratio", seconds / 2)],
            [results.Agreement(seconds != 9, "")],
        )
        for seconds in (4, 9, 1)
    ]

    found = results.median_of(repeats)

    assert (found.runs[0].seconds, found.targets[0].value, found.is_sound) == (4, 2, False)
