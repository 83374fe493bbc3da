"""Variants: the forms in which an index is computed. All run through the same models.

The main variant is the index as it is defined, and only it is published. `when_thin: model` needs
estimates of the periods that a method calls thin, and `backtest` needs the index as fewer records
would have given it. Further variants get both from any method.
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
    main_key: int
    # Beside `main`: `direct` has no threshold, `signal` feeds the model, `training` lacks the
    # held-out records, and `vintage` lacks the last periods.
    role: str
    definition: Definition
    periods_cut: int = 0


def variants_of(entries: Sequence[Entry]) -> list[Variant]:
    """The main variants come first, and have their indices' keys, which count from 1."""
    variants = [Variant(key, key, "main", one.definition) for key, one in enumerate(entries, 1)]
    for main_key, entry in enumerate(entries, start=1):
        for role, definition, periods_cut in _roles(entry.definition):
            variants.append(Variant(len(variants) + 1, main_key, role, definition, periods_cut))
    return variants


def _roles(definition: Definition) -> Iterator[tuple[str, Definition, int]]:
    if "model" in definition.when_thin:
        direct = _changed(
            definition, {"min_observations": 1, "when_thin": ["suppress"], "local": None}
        )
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
