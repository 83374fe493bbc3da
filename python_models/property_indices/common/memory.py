"""How much memory, and how many threads, DuckDB gets."""

import re
from typing import TYPE_CHECKING

from property_indices.common.errors import InputError

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

# With much less for each thread, DuckDB runs out of memory where it should spill to disk.
_MB_A_THREAD = 225
_MOST_THREADS_BY_DEFAULT = 8
# Rows pass through, but results of millions of wide rows are sorted and written whole.
_MB_FOR_LARGE_RESULTS = 300
_SIZE = re.compile(r"(\d+(?:\.\d+)?) ?([MGT])(i?)B", re.IGNORECASE)


def megabytes(size: str, place: str) -> float:
    """Read a size such as `4GB`. `place` names the var or option that gave it."""
    match = _SIZE.fullmatch(size.strip())
    if not match:
        raise InputError(f"{place}: '{size}' is not a size. Write it as 600MB or 4GB.")
    unit: int = (1024 if match[3] else 1000) ** ("MGT".index(match[2].upper()) + 2)
    return float(match[1]) * unit / 1e6


def _default_megabytes(cores: int) -> int:
    return _MB_A_THREAD * min(max(cores, 2), _MOST_THREADS_BY_DEFAULT)


def duckdb_resources(memory_limit: str | None, cores: int) -> dict[str, str | int]:
    """DuckDB's settings: a limit to suit the cores, or as many threads as suit the given limit."""
    limit: float = _default_megabytes(cores)
    if memory_limit is not None:
        limit = megabytes(memory_limit, "--vars: memory_limit")
    threads = min(cores, max(1, int(limit // _MB_A_THREAD)))
    return {"memory_limit": f"{limit:.0f}MB", "threads": threads}


def allow_large_results(connection: "DuckDBPyConnection", memory_limit: str | None) -> None:
    """Raise the default limit. One that the var or a profile has set stays."""
    [(threads,)] = connection.execute("select current_setting('threads')").fetchall()
    default = _default_megabytes(threads)
    query = "select current_setting('memory_limit') = format_bytes(?)"
    [(is_default,)] = connection.execute(query, [default * 10**6]).fetchall()
    if is_default and memory_limit is None:
        connection.execute(f"set memory_limit = '{default + _MB_FOR_LARGE_RESULTS}MB'")
