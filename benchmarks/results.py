"""Judge runs against their targets and each other, and print them."""

import math
from dataclasses import dataclass, field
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
