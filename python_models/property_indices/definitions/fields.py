"""The columns that a build's definitions use, and where records keep them.

A record keeps its attributes in two lists, `labels` and `numbers`. SQL finds them by position, so
that it is the same for every user's columns.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from property_indices.common.columns import (
    FLAGS,
    KNOWN,
    LABELS,
    MEASURES,
    OF_EACH_RECORD,
    RECORD_NUMBERS,
)
from property_indices.common.errors import InputError, suggest
from property_indices.definitions.catalogue import Entry
from property_indices.definitions.common import Definition, RecordsDefinition

_IN_PROFILE = frozenset((*LABELS, *FLAGS, "classified_by"))


@dataclass(frozen=True)
class Use:
    """One mention of a column in a definition."""

    key: str
    column: str
    # One that is the record's `own` is compared as it stands, and needs no place in either list.
    kind: Literal["label", "number", "own"]
    is_optional: bool = False


def uses(definition: Definition, limit_keys: Mapping[str, list[str]]) -> Iterator[Use]:
    """Every column that a definition names. `limit_keys` has each limits table's key columns."""
    for column, condition in definition.conditions.items():
        if condition.among or condition.excluded:
            yield Use("where", column, "label")
        if condition.is_range:
            yield Use("where", column, "number")
    for grouping in definition.by:
        yield from (Use("by", column, "label") for column in grouping)
    if zones := definition.zones:
        yield from (
            Use("local", axis, "own") for axis in ("latitude", "longitude") if zones.grid_km
        )
        yield from (Use("local", column, "label") for column in (zones.field, *zones.within))
    yield from (Use("aggregate", column, "label") for column in definition.strata_columns)
    for column in definition.levels:
        key = _key_naming(definition, column)
        yield Use(key, column, "label", column in definition.optional_levels)
    for variable in definition.variables:
        key = _key_naming(definition, variable.term)
        yield Use(key, variable.column, "number", variable.is_optional)
    if avm := definition.avm:
        named = {*definition.levels, *(variable.column for variable in definition.variables)}
        for one in avm.numbers:
            yield Use("valuation", one.column, "number", one.column in named)
        yield from (Use("valuation", column, "label", column in named) for column in avm.labels)
        yield from (Use("valuation", column, "label", True) for column in avm.scope)
    if isinstance(definition, RecordsDefinition):
        if definition.trim:
            yield from (Use("trim", column, "number") for column in definition.trim.columns)
            within = [column for column in definition.trim.within if column != "period"]
            yield from (Use("trim", column, "label") for column in within)
        for column in definition.bulk.same if definition.bulk else ():
            yield Use("bulk", column, "own" if column in OF_EACH_RECORD else "label")
        if definition.limits:
            yield from (Use("limits", column, "label") for column in limit_keys[definition.limits])


def _key_naming(definition: Definition, term: str) -> str:
    """The key under which a term is listed, or `method` where the method itself needs it."""
    for key, value in definition:
        listed = [value] if key == "cluster_by" else value.same if key == "pairs" else value
        if isinstance(listed, list) and term in listed and key != "optional":
            return key
    return "method"


class Fields:
    """The columns of records that any index uses."""

    def __init__(self, entries: Iterable[Entry], limit_keys: Mapping[str, list[str]]) -> None:
        self._uses = [
            (entry, use)
            for entry in entries
            if entry.definition.input == "records"
            for use in uses(entry.definition, limit_keys)
        ]
        self.used_labels = sorted({use.column for _, use in self._uses if use.kind == "label"})
        numbers = {use.column for _, use in self._uses if use.kind == "number"}
        self.labels = [column for column in self.used_labels if column not in _IN_PROFILE]
        zones = (entry.definition.zones for entry, _ in self._uses)
        # The expression of each column of squares.
        self.squares = {one.field: one.square for one in zones if one and one.grid_km}
        self.numbers = sorted(numbers - set(RECORD_NUMBERS))

    def label_position(self, column: str) -> int | None:
        return self.labels.index(column) + 1 if column in self.labels else None

    def number_position(self, column: str) -> int | None:
        return self.numbers.index(column) + 1 if column in self.numbers else None

    def check(self, available: set[str], config_file: str) -> None:
        """Stop at a column that a user's definition needs and no input has."""
        for entry, use in self._uses:
            is_theirs = use.key in entry.written_keys
            # A limits table may have keys that this input lacks: its other rows still apply.
            is_needed = not use.is_optional and not (use.key == "limits" and use.column in KNOWN)
            if is_theirs and is_needed and use.column not in {*available, *self.squares}:
                needed = "area_sqm or area_sqft" if use.column in MEASURES else use.column
                hint = "" if use.column in KNOWN else f"{suggest(use.column, available)} "
                raise InputError(
                    f"{config_file}: index '{entry.definition.id}': {use.key}: no records file has "
                    f"the column '{needed}'. {hint}If it has another name there, map it under "
                    "`columns:` in `sources:`, or work it out under `derive:`."
                )
