"""Which parts of a market have records enough for a series of their own."""

import duckdb

from property_indices.cli.guessing.variables import Variables
from property_indices.cli.guessing.volume import Volume
from property_indices.common.periods import Frequency
from property_indices.common.text import sql_name

_STRATA = (["region", "category"], ["city", "category"], ["region"], ["city"], ["category"])
_FEWEST = 50
_RECORDS_PER_TERM = 10


def lean_counts(
    connection: duckdb.DuckDBPyConnection, columns: list[str], frequency: Frequency
) -> list[tuple[int, int]]:
    """For each part of `scoped`, largest first, its records in a lean period and in all."""
    span = Volume.of(connection, "from scoped").span(frequency)
    listed = ", ".join(map(sql_name, columns))
    parts = connection.sql(
        "select histogram(date_trunc('month', date)::date) from scoped "
        f"where ({' and '.join(f'{sql_name(name)} is not null' for name in columns)}) "
        f"group by {listed}"
    ).fetchall()
    volumes = [Volume(months) for (months,) in parts]
    return sorted(((one.lean(frequency, span), one.total) for one in volumes), reverse=True)


def thick_strata(
    connection: duckdb.DuckDBPyConnection, variables: Variables, frequency: Frequency
) -> tuple[list[str], float]:
    """The strata that suit `aggregate` best, and the share of records in those that are thick."""
    total = Volume.of(connection, "from scoped").total
    known = {*variables.categorical} | {
        column for column, why in variables.left_out.items() if why.endswith("already tells it")
    }
    best: tuple[list[str], float] = ([], 0.0)
    for strata in (one for one in _STRATA if known.issuperset(one)):
        counts = lean_counts(connection, strata, frequency)
        levels = [count for name, count in variables.categorical.items() if name not in strata]
        # A regression needs a variable, and the places within a stratum are fewer than in all.
        terms = len(variables.numeric) + sum(levels) / (
            len(counts) if strata != ["category"] else 1
        )
        thick = [count for lean, count in counts if lean >= max(_FEWEST, _RECORDS_PER_TERM * terms)]
        if terms and thick[1:] and best[1] < min(0.95, sum(thick) / total):
            best = (strata, sum(thick) / total)
    return best
