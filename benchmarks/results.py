"""Judge runs against their targets and each other, and print them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import median
from typing import Literal

from benchmarks.bench import Figures, Run

SAME_FIGURES = 1e-6


@dataclass(frozen=True)
class Target:
    measure: str
    value: float
    bound: Literal["at least", "at most"] | None = None
    limit: float = math.nan

    @property
    def is_met(self) -> bool:
        return self.value >= self.limit if self.bound == "at least" else self.value <= self.limit


@dataclass(frozen=True)
class Agreement:
    agrees: bool
    text: str


@dataclass(frozen=True)
class Result:
    work: str
    runs: list[Run]
    targets: list[Target]
    checks: list[Agreement] = field(default_factory=list)
    failure: str | None = None

    @property
    def is_sound(self) -> bool:
        return self.failure is None and all(check.agrees for check in self.checks)


def compare(
    found: Figures, expected: Figures, source: str, tolerance: float = SAME_FIGURES
) -> Agreement:
    """Every expected figure must be found, within a relative `tolerance`."""
    if not expected:
        return Agreement(False, f"DIFFER: {source} gave no figures")
    missing = sorted(expected.keys() - found.keys())
    if missing:
        return Agreement(False, f"DIFFER from {source}: {len(missing)} missing, as {missing[0]}")
    gaps = {key: abs(found[key] / value - 1) for key, value in expected.items()}
    apart = [key for key, gap in gaps.items() if not gap <= tolerance]
    if apart:
        key = apart[0]
        return Agreement(
            False, f"DIFFER from {source}: {key} is {found[key]:.9g}, not {expected[key]:.9g}"
        )
    return Agreement(True, f"{len(gaps)} within {max(gaps.values()):.1e} of {source}")


def median_of(repeats: Sequence[Result]) -> Result:
    """Of several runs of one piece of work. Each ratio is the median of the runs' own ratios."""
    runs = [
        replace(
            alike[0],
            seconds=median(one.seconds for one in alike),
            peak_mib=median(one.peak_mib for one in alike),
        )
        for alike in zip(*(one.runs for one in repeats), strict=True)
    ]
    targets = [
        replace(alike[0], value=median(one.value for one in alike))
        for alike in zip(*(one.targets for one in repeats), strict=True)
    ]
    worst = min(repeats, key=lambda one: one.is_sound)
    return replace(worst, runs=runs, targets=targets)


def time_ratio(run: Run, other: Run, limit: float) -> Target:
    return Target(f"time, {run.name} / {other.name}", run.seconds / other.seconds, "at most", limit)


def memory_ratio(run: Run, other: Run, limit: float) -> Target:
    ratio = run.peak_mib / other.peak_mib
    return Target(f"memory, {run.name} / {other.name}", ratio, "at most", limit)


def peak(run: Run, limit_gib: float) -> Target:
    return Target("peak GiB", run.peak_mib / 1024, "at most", limit_gib)


def same(run: Run, other: Run) -> Agreement:
    return compare(run.figures, other.figures, other.name)


def _verdict(target: Target, is_full_size: bool) -> str:
    text = f"{target.measure}: {target.value:,.2f}"
    if target.bound is None:
        return text
    verdict = ("met" if target.is_met else "MISSED") if is_full_size else "not judged"
    return f"{text} ({target.bound} {target.limit:,.4g}: {verdict})"


def markdown(results: list[Result], is_full_size: bool) -> str:
    lines = ["| work | time and peak memory | against the target | figures |", "|---|---|---|---|"]
    for result in results:
        cells = [
            [result.work],
            [f"{run.name}: {run.seconds:.1f} s, {run.peak_mib:,.0f} MiB" for run in result.runs],
            [_verdict(target, is_full_size) for target in result.targets],
            [check.text for check in result.checks],
        ]
        if result.failure:
            cells[-1].append(f"FAILED: {result.failure.splitlines()[0].rstrip(':')}")
        lines.append("| " + " | ".join("<br>".join(cell) for cell in cells) + " |")
    return "\n".join(lines)
