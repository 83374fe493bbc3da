"""Match what the user typed to an index, a segment or a table."""

from collections.abc import Iterable
from difflib import get_close_matches

from property_indices.common.errors import InputError
from property_indices.common.text import fold


def choose(typed: str, names: Iterable[str], missing: str, most_listed: int = 12) -> str:
    """The name that was meant, whatever its case. `missing` starts the message if there is none."""
    listed = list(dict.fromkeys(names))
    if typed in listed:
        return typed
    by_key = {fold(name): name for name in listed}
    if fold(typed) in by_key:
        return by_key[fold(typed)]
    nearest = [key for key in by_key if key.endswith(f"={fold(typed)}")]
    nearest += get_close_matches(fold(typed), by_key, n=1)
    hint = f"Did you mean '{by_key[nearest[0]]}'? " if nearest else ""
    more = f" and {len(listed) - most_listed} more" if listed[most_listed:] else ""
    raise InputError(f"{missing} '{typed}'. {hint}It has: {', '.join(listed[:most_listed])}{more}.")
