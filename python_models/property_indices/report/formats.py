"""How the report writes numbers and dates. None of it depends on the machine's locale."""

import math
from collections.abc import Callable
from datetime import date
from typing import Any

import yaml

MISSING = "–"
_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)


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


def movement(percent: float) -> str:
    if round(percent, 1) == 0:
        return "unchanged"
    return f"{'up' if percent > 0 else 'down'} {number(abs(percent), 1)}%"


def day(value: date) -> str:
    return f"{value.day} {_MONTHS[value.month - 1]} {value.year}"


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
        *(number, signed, change, significant, movement, day),
        *(words, share, money, heading, sentence, as_yaml),
    )
}
