"""Say how a table differs from the released one, whatever the order of their rows."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

Row = dict[str, Any]

VALUE_KEYS = ("index_id", "segment", "period")
SERIES_KEYS = ("index_id", "segment")
# Another processor or linear algebra library moves the last digits of a regression.
TOLERANCE = 1e-9
_SHOWN = 8


def differences(
    released: Iterable[Row],
    other: Iterable[Row],
    keys: Sequence[str],
    other_name: str,
    columns: Sequence[str] | None = None,
) -> list[str]:
    """A sentence for each row that differs, in those of `columns` that both tables have."""
    before, after = (
        {tuple(row[key] for key in keys): row for row in rows} for rows in (released, other)
    )
    found = []
    for key in sorted(before.keys() | after.keys()):
        place = ", ".join(key)
        if key not in after:
            found.append(f"{place}: released, but not in {other_name}.")
        elif key not in before:
            found.append(f"{place}: in {other_name}, but not released.")
        else:
            old, new = before[key], after[key]
            for column in columns or old:
                if column in old and column in new and not _same(old[column], new[column]):
                    found.append(
                        f"{place}: {column} was released as {_shown(old[column])}, and is "
                        f"{_shown(new[column])} in {other_name}."
                    )
                    break
    return found


def first_few(sentences: list[str]) -> list[str]:
    rest = len(sentences) - _SHOWN
    return [*sentences[:_SHOWN], f"And {rest:,} more differences."] if rest > 0 else sentences


def _same(old: Any, new: Any) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=TOLERANCE, abs_tol=100 * TOLERANCE)
    return bool(old == new)


def _shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.11g}"
    return "blank" if value is None else str(value)
