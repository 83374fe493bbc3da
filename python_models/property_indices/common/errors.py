"""The error that users see."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(Exception):
    """A fault that the user can mend. The message names the file, the cause and the fix."""


def did_you_mean(word: str, valid: Iterable[str], cutoff: float = 0.5) -> str:
    """A sentence that names the nearest valid spelling. Empty if none is near."""
    nearest = get_close_matches(word.lower(), sorted(set(valid)), n=1, cutoff=cutoff)
    return f"Did you mean '{nearest[0]}'?" if nearest else ""


def suggest(word: str, valid: Iterable[str], cutoff: float = 0.5) -> str:
    """The same, or else one that names all of them."""
    choices = sorted(set(valid))
    every = f"Choose from: {', '.join(choices)}." if choices else ""
    return did_you_mean(word, choices, cutoff) or every
