"""YAML with comments. Names from users' files stay text, in values and in comments."""

import re
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import yaml

_WIDTH = 100


@dataclass
class Entry:
    """An item under `sources:` or `indices:`."""

    lines: list[str] = field(default_factory=list)

    def set(self, key: str, value: Any, why: str | None = None, depth: int = 0) -> None:
        self.comment(why, depth)
        self.lines.append(f"{'  ' * depth}{inline(key)}: {inline(value)}")

    def set_each(self, key: str, values: Mapping[str, Any], notes: Mapping[str, str]) -> None:
        if values:
            self.lines.append(f"{key}:")
        for name, value in values.items():
            self.set(name, value, notes.get(name), depth=1)

    def suggest(self, key: str, value: Any) -> None:
        """A key that takes effect once its `#` is removed."""
        self.lines.append(f"# {key}: {inline(value)}")

    def comment(self, text: str | None, depth: int = 0) -> None:
        self.lines += ["  " * depth + line for line in comment(text or "", _WIDTH - 4 - 2 * depth)]


def comment(text: str, width: int = _WIDTH) -> list[str]:
    printable = "".join(char if char.isprintable() else " " for char in text)
    return [f"# {line}" for line in textwrap.wrap(printable, width - 2, break_on_hyphens=False)]


def section(key: str, entries: Iterable[Entry]) -> list[str]:
    lines = []
    for entry in entries:
        first = next(at for at, line in enumerate(entry.lines) if not line.startswith("#"))
        indents = ["  "] * first + ["  - "] + ["    "] * len(entry.lines)
        lines += [*map(str.__add__, indents, entry.lines), ""]
    return [f"{key}:", *lines] if lines else []


def inline(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{inline(key)}: {inline(one)}" for key, one in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(inline, value)) + "]"
    if not isinstance(value, str):
        return str(value).lower()
    is_plain = re.fullmatch(r"[a-zA-Z][\w()./-]*|\d{4}-[QS]\d", value, re.ASCII)
    if is_plain and yaml.safe_load(value) == value:
        return value
    # An expression's double quotes read best within single ones.
    style = "'" if '"' in value and "'" not in value and value.isprintable() else '"'
    return yaml.safe_dump(value, default_style=style, allow_unicode=True, width=2**31).strip()
