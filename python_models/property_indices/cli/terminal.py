"""Print text and tables. Users' text can't steer the terminal."""

import re
import sys
import unicodedata
from collections.abc import Iterable, Sequence

import click

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def say(text: str = "", err: bool = False) -> None:
    encoding = getattr(sys.stderr if err else sys.stdout, "encoding", None) or "utf-8"
    # A console that lacks Arabic letters should still get the rest of the message.
    shown = _CONTROL.sub(" ", text).encode(encoding, "replace").decode(encoding)
    click.echo(shown, err=err)


def figure(value: float | None, form: str = ",.2f") -> str:
    return "" if value is None else format(value, form)


def say_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print aligned columns, but for empty ones. A name that starts with > aligns to the right."""
    body = [["" if cell is None else " ".join(str(cell).split()) for cell in row] for row in rows]
    lines = [[name.removeprefix(">") for name in header], *body]
    widths = {
        at: max(_width(line[at]) for line in lines)
        for at in range(len(header))
        if any(row[at] for row in body)
    }
    for line in lines:
        cells = []
        for at, width in widths.items():
            padding = " " * (width - _width(line[at]))
            cells.append(padding + line[at] if header[at][0] == ">" else line[at] + padding)
        say("  ".join(cells).rstrip())


def _width(text: str) -> int:
    return sum(
        2 if unicodedata.east_asian_width(char) in "WF" else not unicodedata.combining(char)
        for char in text
    )
