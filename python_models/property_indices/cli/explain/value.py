"""A value, and the factors behind its change."""

import math

from property_indices.cli.explain.warehouse import (
    Connection,
    Row,
    rows_of,
)
from property_indices.cli.terminal import say, say_table
from property_indices.common.errors import InputError
from property_indices.common.periods import parse_period, period_label

_MOST_FACTORS = 12


def label_of(period: str) -> str:
    parsed = parse_period(period)
    return period_label(parsed[1], parsed[0]) if parsed else period


def find_value(connection: Connection, index_id: str, period: str | None) -> Row:
    query = "select * from index_values where index_id = ? and segment = 'all' order by period"
    values = rows_of(connection, query, index_id)
    if not values:
        raise InputError(f"{index_id} has no periods. The table audit_summary says why.")
    if period is None:
        return ([row for row in values if row["index_value"] is not None] or values)[-1]
    for row in values:
        if row["period"] == label_of(period):
            return row
    raise InputError(
        f"{index_id} has no period '{period}'. It runs from {values[0]['period']} to "
        f"{values[-1]['period']}."
    )


def say_value(series: Row, value: Row) -> None:
    title = f"{value['index_id']}, {value['period']}"
    status = value["status"] + (", provisional" if value["is_provisional"] else "")
    if value["index_value"] is None:
        say(f"{title}: no value ({status})")
    else:
        say(f"{title}: {value['index_value']:.2f} ({series['base_period']} = 100; {status})")
    if value["ci_low"] is not None:
        say(f"95% interval: {value['ci_low']:.2f} to {value['ci_high']:.2f}")
    for column, span in (("change_pct", "period"), ("change_year_pct", "year")):
        if value[column] is not None:
            say(f"Change on the {span}: {value[column]:+.2f}%")
    if value["note"]:
        say(f"Note: {value['note']}")


def say_freeze(connection: Connection, value: Row) -> None:
    query = """
        select 1 from main_work.int_values_published
        where index_id = ? and segment = 'all' and period = ? and is_frozen
    """
    if rows_of(connection, query, value["index_id"], value["period"]):
        say(
            "\nThis row is frozen as it was released. What follows is of today's records, so it "
            "can differ."
        )


def say_factors(connection: Connection, value: Row) -> None:
    factors = rows_of(
        connection,
        "select factor, log_change from index_contributions "
        "where index_id = ? and segment = 'all' and period = ? and log_change is not null "
        "order by factor != 'price', abs(log_change) desc, factor",
        value["index_id"],
        value["period"],
    )
    if not factors:
        say("\nThis change has no split into factors.")
        return
    rows = [(row["factor"], row["log_change"]) for row in factors]
    total = math.fsum(change for _, change in rows)
    if rest := rows[_MOST_FACTORS:]:
        rows[_MOST_FACTORS:] = [(f"{len(rest)} others", math.fsum(change for _, change in rest))]
    if rows[0][0] == "price":
        say("\nWhy the average price moved. The index follows `price`; the rest is the mix sold:")
    else:
        say("\nWhy it moved:")
    rows.append(("total", total))
    say_table(["factor", ">log points"], ((name, f"{100 * log:+.2f}") for name, log in rows))
