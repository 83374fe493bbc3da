"""The makings of a `sources:` entry, which each guess adds to."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from property_indices.cli.guessing import names
from property_indices.cli.guessing.survey import Sampled
from property_indices.common.columns import column_name


@dataclass
class Roles:
    # Every column, and those with no role yet, which may become variables or parts of keys.
    every: list[Sampled] = field(default_factory=list)
    rest: list[Sampled] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    constants: dict[str, Any] = field(default_factory=dict)
    values: dict[str, dict[str, Any]] = field(default_factory=dict)
    derive: dict[str, str] = field(default_factory=dict)
    # Derived columns that are written only if an index uses them, and those that are ages.
    offered: dict[str, str] = field(default_factory=dict)
    ages: list[str] = field(default_factory=list)
    # Why a column was chosen or worked out, where that was a close call.
    notes: dict[str, str] = field(default_factory=dict)
    # Neither the price's name nor any other column says that the rows are about properties.
    is_doubtful: bool = False

    def take(
        self, role: str, found: Iterable[Sampled], rank: Callable[[Sampled], Any] = lambda _: 0
    ) -> Sampled | None:
        """Give the role to the best column. One that has the role's own name beats any other."""
        best = max(found, key=lambda one: (column_name(one.name) == role, rank(one)), default=None)
        if best:
            self.columns[role] = best.name
            self.use_up(best)
        return best

    def use_up(self, *columns: Sampled | None) -> None:
        self.rest = [column for column in self.rest if column not in columns]

    def named(self, vocabulary: names.Words) -> list[Sampled]:
        return [column for column in self.rest if column.name in vocabulary]

    def has(self, *roles: str) -> bool:
        return any(role in self.columns or role in self.derive for role in roles)
