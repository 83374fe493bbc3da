"""Find sales of several properties whose rows share nothing but a date and a price."""

from typing import Any

import duckdb

from property_indices.common.text import sql_name

_USUAL_ROWS = 10
_SIZES = (2, 3, 5, _USUAL_ROWS)


def find_bulk(
    connection: duckdb.DuckDBPyConnection, places: list[str]
) -> tuple[dict[str, Any], str] | None:
    """A `bulk` and why. It takes those rows out of `scoped`. `places` is widest first."""
    same = ["date", "price", *places[:1]]
    # The price per m² would make small like flats look dear, and the price alone large ones.
    connection.execute(f"""
        create or replace table grouped as
        select
            rowid as row_key,
            date_trunc('month', date) as month,
            count(*) over (partition by {", ".join(map(sql_name, same))}) as size,
            ln(price) - median(ln(price)) over years as gap,
            least(gap, ln(price / area_sqm) - median(ln(price / area_sqm)) over years) as excess
        from scoped
        window years as (partition by {", ".join(["year(date)", *map(sql_name, places[-1:])])})
    """)
    for fewest, most in zip(_SIZES, (*_SIZES[1:], 10**9), strict=True):
        [(rows, excess)] = connection.sql(
            "select count(*), median(excess) - (select median(excess) from grouped where size = 1) "
            f"from grouped where size >= {fewest} and size < {most}"
        ).fetchall()
        if rows >= _USUAL_ROWS and (excess or 0) > 0.5:
            why = "each seems to carry the price of several properties"
            break
    else:
        [(shift,)] = connection.sql(
            f"select max(abs(shift)) from (select avg(gap) - avg(gap) filter (size < {fewest}) "
            "as shift from grouped group by month)"
        ).fetchall()
        if (shift or 0) <= 0.02:
            return None
        why = f"they move a month's mean price by up to {shift:.0%}"
    [(rows, total)] = connection.sql(
        f"select count(*) filter (size >= {fewest}), count(*) from grouped"
    ).fetchall()
    if rows > total / 3:
        return None
    connection.execute(
        f"delete from scoped where rowid in (select row_key from grouped where size >= {fewest})"
    )
    said = f"{rows:,} records are in groups of {fewest} or more with one date and price, and {why}."
    return {"same": same, "min_rows": fewest}, said
