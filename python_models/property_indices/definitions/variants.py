"""Variants: unpublished forms of an index, which run through the same models as it does.

`when_thin: model` needs estimates of the periods that a method calls thin, and `backtest` needs
the index as fewer records would have given it. Variants get both from any method, and leave the
published index as it is.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from property_indices.definitions.catalogue import Entry
from property_indices.definitions.common import Definition

# The backtest's vintages end this many periods before the last.
VINTAGES = (1, 2, 4, 8)


@dataclass(frozen=True)
class Variant:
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


def variants_of(entries: Sequence[Entry]) -> list[Variant]:
    """Their keys follow those of the entries, which count from 1."""
    variants: list[Variant] = []
    for parent_key, entry in enumerate(entries, start=1):
        for role, definition, periods_cut in _roles(entry.definition):
            key = len(entries) + len(variants) + 1
            variants.append(Variant(key, parent_key, role, definition, periods_cut))
    return variants


def _roles(definition: Definition) -> Iterator[tuple[str, Definition, int]]:
    if "model" in definition.when_thin:
        direct = _changed(definition, {"min_observations": 1, "when_thin": ["suppress"]})
        # A robust error from one or two records is next to nothing, and would outweigh the rest.
        changes = {"standard_errors": "classical", **definition.period_by_period}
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
