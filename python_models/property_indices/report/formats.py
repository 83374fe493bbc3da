"""How the report writes numbers and dates. None of it depends on the machine's locale."""

import math
import re
from collections.abc import Callable, Iterable
from datetime import date
from functools import cache
from typing import Any

import yaml

MISSING = "–"
_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_ORDINALS = ("first", "second", "third", "fourth")
# A period or a day in a text, but not in a file's name.
DATED = re.compile(r"(?<![\w/.-])\d{4}-(?:Q[1-4]|S[12]|(?:0[1-9]|1[0-2])(?:-\d\d)?)(?![\w/-]|\.\w)")


def number(value: float | None, places: int = 0, sign: str = "") -> str:
    if value is None or not math.isfinite(value):
        return MISSING
    if round(value, places) == 0:
        return f"{0:.{places}f}"
    return f"{value:{sign},.{places}f}".replace("-", "−")


def signed(value: float | None, places: int = 1) -> str:
    return number(value, places, "+")


def change(percent: float | None) -> str:
    text = signed(percent)
    return text if text == MISSING else f"{text}%"


def significant(value: float | None, digits: int = 3) -> str:
    """At least `digits` significant digits, for amounts whose scale is the user's."""
    if not value or not math.isfinite(value):
        return number(value)
    return number(value, min(max(digits - 1 - math.floor(math.log10(abs(value))), 0), 8))


def day(value: date) -> str:
    return f"{value.day} {_MONTHS[value.month - 1]} {value.year}"


@cache
def period(label: str) -> str:
    """For a table or a chart: `March 2024`, `Q1 2024` or `H1 2024`."""
    year, _, part = label.partition("-")
    name = _MONTHS[int(part) - 1] if part.isdecimal() else part.replace("S", "H")
    return f"{name} {year}".strip()


def period_in_prose(label: str) -> str:
    """`March 2024`, `the first quarter of 2024` or `the first half of 2024`."""
    year, _, part = label.partition("-")
    if noun := {"Q": "quarter", "S": "half"}.get(part[:1]):
        return f"the {_ORDINALS[int(part[1]) - 1]} {noun} of {year}"
    return period(label)


def in_words(text: str, names: Iterable[str] = ()) -> str:
    """A text with its periods and days in words, but for those that are part of a name."""
    kept = "|".join(map(re.escape, names)) or "(?!)"
    return re.sub(f"({kept})|{DATED.pattern}", lambda found: found[1] or _dated(found[0]), text)


def _dated(code: str) -> str:
    try:
        return day(date.fromisoformat(code))
    except ValueError:
        return period(code) if code.count("-") == 1 else code


def listed(items: list[str], conjunction: str = "and") -> str:
    return f" {conjunction} ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def words(name: str) -> str:
    return name.replace("_", " ")


def share(fraction: float | None) -> str:
    return MISSING if fraction is None else f"{number(100 * fraction, 1)}%"


def money(value: float | None) -> str:
    """A large total in short form, such as `1.25bn`."""
    for size, letters in ((1e12, "tn"), (1e9, "bn"), (1e6, "m")):
        if value is not None and abs(value) >= size:
            return significant(value / size) + letters
    return significant(value)


def heading(text: str) -> str:
    return text[:1].upper() + text[1:]


def sentence(text: str) -> str:
    return heading(text) + ("" if text.endswith((".", "?", "!")) else ".")


def as_yaml(definition: dict[str, Any]) -> str:
    """A definition as a user would write it, without the keys that are not set."""
    where = {column: _given(test) for column, test in definition.get("where", {}).items()}
    short = {column: test["in"] if list(test) == ["in"] else test for column, test in where.items()}
    first = {key: definition[key] for key in ("id", "name", "method", "frequency")}
    given = _given(first | definition | {"where": short})
    return yaml.safe_dump(
        given, allow_unicode=True, sort_keys=False, default_flow_style=None, width=math.inf
    )


def _given(keys: dict[str, Any]) -> dict[str, Any]:
    pruned = {key: _given(item) if isinstance(item, dict) else item for key, item in keys.items()}
    return {key: item for key, item in pruned.items() if item not in (None, [], {})}


FILTERS: dict[str, Callable[..., str]] = {
    function.__name__: function
    for function in (
        *(number, signed, change, significant, day, period, period_in_prose, in_words, counted),
        *(words, share, money, heading, sentence, as_yaml),
    )
}
