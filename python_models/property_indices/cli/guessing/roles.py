"""The makings of a `sources:` entry, which each guess adds to."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from property_indices.cli.guessing import names
from property_indices.cli.guessing.survey import Sampled
from property_indices.common.columns import column_name
from property_indices.definitions.document import Source


@dataclass
class Roles:
    # Every column, and those with no role yet, which may become variables.
    every: list[Sampled] = field(default_factory=list)
    rest: list[Sampled] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    constants: dict[str, Any] = field(default_factory=dict)
    values: dict[str, dict[str, Any]] = field(default_factory=dict)
    derive: dict[str, str] = field(default_factory=dict)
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
        self.rest = [column for column in self.rest if all(column is not one for one in columns)]

    def named(self, vocabulary: names.Words) -> list[Sampled]:
        return [column for column in self.rest if column.name in vocabulary]

    def has(self, role: str) -> bool:
        return role in self.columns or role in self.derive

    def source(self, **derive: str) -> Source:
        keys = {"columns": self.columns, "constants": self.constants, "values": self.values}
        return Source.model_validate({"files": [], "derive": self.derive | derive, **keys})
