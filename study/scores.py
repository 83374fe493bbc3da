"""Score estimates against the planted path, and set the scores out as a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

FAIR_COVERAGE = (92, 98)


@dataclass(frozen=True)
class Score:
    """In percent. Bias and error are of ln(index)."""

    bias: float
    error: float
    coverage: float | None

    @property
    def is_fair(self) -> bool:
        low, high = FAIR_COVERAGE
        return self.coverage is None or low <= self.coverage <= high

    def __str__(self) -> str:
        coverage = "none" if self.coverage is None else f"{self.coverage:.1f}"
        mark = "" if self.is_fair else "**"
        return f"{round(self.bias, 1) + 0:+.1f} / {self.error:.1f} / {mark}{coverage}{mark}"


def score(values: pd.DataFrame) -> Score:
    """`values` has `index_value`, `ci_low`, `ci_high` and the `true_value`."""
    errors = 100 * np.log(values.index_value / values.true_value)
    bounded = values.dropna(subset="ci_low")
    is_covered = bounded.true_value.between(bounded.ci_low, bounded.ci_high)
    coverage = 100 * is_covered.mean() if len(bounded) else None
    return Score(errors.mean(), np.sqrt((errors**2).mean()), coverage)


def table(scores: Mapping[str, Mapping[str, Score]], markets: Sequence[str]) -> str:
    """Markdown, with a row for each method and a column for each market."""
    rows = [["Method", *markets], ["---"] * (len(markets) + 1)]
    rows += [
        [method, *(str(found.get(market, "")) for market in markets)]
        for method, found in scores.items()
    ]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)
