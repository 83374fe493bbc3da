"""The error that users see."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(Exception):
    """A fault that the user can mend. The message names the file, the cause and the fix."""


def suggest(word: str, valid: Iterable[str], cutoff: float = 0.5) -> str:
    """A sentence that names the nearest valid spelling, or else all of them."""
    choices = sorted(set(valid))
    nearest = get_close_matches(word.lower(), choices, n=1, cutoff=cutoff)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {', '.join(choices)}." if choices else ""
