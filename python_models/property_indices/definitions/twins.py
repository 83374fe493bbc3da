"""Twins: unpublished variants of an index, which run through the same models as it does.

`when_thin: model` needs estimates of the periods that a method calls thin, and `backtest` needs
the index as fewer records would have given it. Twins get both from any method, and leave the
published index as it is.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from property_indices.definitions.catalogue import Entry
from property_indices.definitions.common import Definition

# The backtest's vintages end this many periods before the last.
VINTAGES = (1, 2, 4, 8)

# The model needs one estimate per period, with errors that are independent but for the base's.
# Time dummies share the characteristics' prices, so they give one even from a single record.
_PERIOD_BY_PERIOD: dict[str, dict[str, Any]] = {
    "hedonic": {"formula": "time_dummy", "chained": False},
    "median": {"window": 1},
    "stock_weighted": {"window": 1},
}


@dataclass(frozen=True)
class Twin:
    index_key: int
    parent_key: int
    # `direct` has no threshold, `signal` feeds the model, `training` lacks the held-out records,
    # and `vintage` lacks the last periods.
    role: str
    definition: Definition
    periods_cut: int = 0

    @property
    def index_id(self) -> str:
        return f"{self.definition.id} ({self.role} {self.index_key})"


def twins_of(entries: Sequence[Entry]) -> list[Twin]:
    """Their keys follow those of the entries, which count from 1."""
    twins: list[Twin] = []
    for parent_key, entry in enumerate(entries, start=1):
        for role, definition, periods_cut in _variants(entry.definition):
            key = len(entries) + len(twins) + 1
            twins.append(Twin(key, parent_key, role, definition, periods_cut))
    return twins


def _variants(definition: Definition) -> Iterator[tuple[str, Definition, int]]:
    if "model" in definition.when_thin:
        direct = _changed(definition, {"min_observations": 1, "when_thin": ["suppress"]})
        # A robust error from one or two records is next to nothing, and would outweigh the rest.
        changes = {"standard_errors": "classical", **_PERIOD_BY_PERIOD.get(definition.method, {})}
        signal = _changed(direct, changes)
        yield "signal", signal, 0
        if direct != signal:
            yield "direct", direct, 0
    if definition.backtest and definition.input == "records":
        yield "training", definition, 0
        for periods_cut in VINTAGES:
            yield "vintage", definition, periods_cut


def _changed(definition: Definition, changes: dict[str, Any]) -> Definition:
    keys = type(definition).model_fields
    return definition.model_copy(update={key: changes[key] for key in changes if key in keys})
