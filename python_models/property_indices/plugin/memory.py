"""A limit on DuckDB's memory that starts low, and rises for work that can't be done within it.

DuckDB fills whatever it is given with blocks that it has read, so a low limit is a low peak. This
applies to a `dbt build` for which the user has set no limit.
"""

from collections.abc import Callable

from property_indices.common.memory import megabytes

# Of the usual limit, which is enough for nearly any work.
_SHARES = (0.7, 1, 2, 4)
_higher: list[str] = []


def start(usual: str | None) -> str | None:
    """The first limit. With None, the limit stays as it is."""
    limits = [f"{megabytes(usual, '') * share:.0f}MB" for share in _SHARES] if usual else []
    _higher[:] = limits[1:]
    return limits[0] if limits else None


def rise(execute: Callable[[str], object]) -> bool:
    """False if it can rise no more."""
    if not _higher:
        return False
    execute(f"set memory_limit = '{_higher.pop(0)}'")
    return True


def rise_to_usual(execute: Callable[[str], object]) -> None:
    """Before work that can't be tried again."""
    if len(_higher) == len(_SHARES) - 1:
        rise(execute)
