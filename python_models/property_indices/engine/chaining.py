"""Chain links outward from a base period."""

from collections.abc import Iterable


def outward(periods: Iterable[int], base: int) -> tuple[list[int], list[int]]:
    """The periods after the base and those before it, each nearest first.

    Walking from the base means that a break in the chain costs only the periods beyond it.
    """
    ordered = sorted(periods)
    return [one for one in ordered if one > base], [one for one in ordered[::-1] if one < base]
