"""Define an index of the user's own deals, which are in the table `screened`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from math import exp
from typing import Any

import duckdb

from property_indices.cli.guessing.bulk import find_bulk
from property_indices.cli.guessing.draft import Entry
from property_indices.cli.guessing.strata import lean_counts, thick_strata
from property_indices.cli.guessing.variables import AREA, PLACES, Chooser, Use, Variables
from property_indices.cli.guessing.volume import Volume
from property_indices.common.periods import MONTHS, Frequency, period_label
from property_indices.common.text import sql_name, sql_text

# Records in a lean period. Months are noisy and seasonal, so they need far more than a regression.
_NEEDED: dict[Frequency, float] = {"monthly": 1000, "quarterly": 30, "half_yearly": 30}
_USUAL_MINIMUM = 30
_RECORDS_PER_TERM = 10
_MOST_SEGMENTS = 12
_SLOW_DAYS = 366
_BY_PROPERTY = (
    "from scoped where property_id is not null "
    "window sales as (partition by market, property_id order by date, price)"
)
_PERIOD = {"monthly": "month", "quarterly": "quarter", "half_yearly": "half-year", "annual": "year"}


@dataclass(frozen=True)
class Columns:
    """What the user's files have."""

    uses: dict[str, Use]
    left_out: dict[str, str]
    # `area_sqm` or `area_sqft`: the table has the first, and the definition names the user's.
    area: str
    # The markets whose records are left to shipped families.
    shipped_markets: list[str]
    # Whether the sales that share a property_id are like enough to be of one property.
    links_properties: Callable[[], bool]


def define_indices(
    connection: duckdb.DuckDBPyConnection, deal: str, columns: Columns
) -> Iterator[tuple[Entry, str]]:
    """The definitions for sales or for rents, each with a line about it."""
    entry = Entry()
    index_id = {"sale": "prices", "rent": "rents"}[deal]
    where, reasons = _scope(connection, deal, columns.shipped_markets)
    if not Volume.of(connection, "from scoped").total:
        return
    bulk = find_bulk(connection, [place for place in PLACES[::-1] if place in columns.uses])
    variables = Chooser(connection, "scoped").choose(columns.uses)
    for column, values in variables.cheap.items():
        where[column] = {"not": values}
        reasons.append(f"Check: prices with these values of {column} look like no market prices.")
        connection.execute(
            f"delete from scoped where list_contains(?, {sql_name(column)})", [values]
        )
    volume = Volume.of(connection, "from scoped")
    frequency = _frequency(volume)
    lean = volume.lean(frequency)
    method = "hedonic" if variables.terms > 1 else "median"

    entry.set("id", index_id)
    entry.set("name", {"sale": "Sale prices", "rent": "Rents"}[deal])
    if method == "hedonic":
        entry.set("method", method, "Regressions hold the mix of properties fixed.")
    else:
        entry.set("method", method, "No column describes the properties: this is not mix-adjusted.")
        entry.set("per", "property")
    counted = f"{volume.total:,} records, and about {lean:,} in a lean {_PERIOD[frequency]}."
    entry.set("frequency", frequency, counted)
    _set_periods(entry, volume, frequency)
    if where:
        entry.set("where", where, " ".join(reasons))
    if bulk:
        entry.set("bulk", bulk[0], f"Check: {bulk[1]}")
    strata = []
    if method == "hedonic":
        strata = _set_aggregate(entry, connection, variables, frequency)
        _set_regression(entry, variables, columns, lean, strata)
    _set_groups(entry, connection, variables, columns.area, frequency, strata)
    kind = "mix-adjusted (hedonic)" if method == "hedonic" else "median, not mix-adjusted"
    said = f"{index_id}: {frequency}, {kind}, from {volume.total - variables.incomplete:,} records"
    [(usable,)] = connection.execute(
        "select count(*) from screened where reason is null and deal = ?", [deal]
    ).fetchall()
    lost = [f"{usable - volume.total:,} by its `where` or `bulk`"] * (usable > volume.total)
    lost += [f"{variables.incomplete:,} that lack a variable"] * bool(variables.incomplete)
    yield entry, said + (f". It leaves out {' and '.join(lost)}" if lost else "")
    if deal == "sale" and columns.links_properties():
        yield from _repeat_sales(connection, where, bulk[0] if bulk else None)


def _repeat_sales(
    connection: duckdb.DuckDBPyConnection, where: dict[str, Any], bulk: dict[str, Any] | None
) -> Iterator[tuple[Entry, str]]:
    """A second view of the market, where enough properties sell twice."""
    resales = (
        f"{_BY_PROPERTY} qualify date - lag(date) over sales >= {_SLOW_DAYS} "
        f"or lead(date) over sales - date >= {_SLOW_DAYS}"
    )
    volume = Volume.of(connection, resales)
    frequency = volume.frequency(_NEEDED)
    if volume.lean(frequency) < _USUAL_MINIMUM or len(volume.span(frequency)) < 3:
        return
    entry = Entry()
    entry.set("id", "repeat_sales")
    entry.set("name", "Repeat sales")
    entry.set(
        "method", "repeat_sales", f"{volume.total:,} sales are of properties that sold again."
    )
    entry.set("formula", "bmn")
    entry.set("frequency", frequency)
    for key, value in (("where", where), ("bulk", bulk)):
        if value:
            entry.set(key, value)
    why = "A quick resale, or a price that leaps, is likely to follow building work."
    entry.set("pairs", {"min_days": _SLOW_DAYS, "max_annual_change": _leap(connection)}, why)
    yield entry, f"repeat_sales: {frequency}, from {volume.total:,} sales that pair"


def _leap(connection: duckdb.DuckDBPyConnection) -> float:
    """A rise of 50% on top of the market's own change in its fastest year."""
    [(fastest,)] = connection.sql(f"""
        select coalesce(max(rate), 0) from (
            select abs(median(change / days * 365.25)) as rate
            from (
                select
                    date, date - lag(date) over sales as days,
                    ln(price / lag(price) over sales) as change
                {_BY_PROPERTY}
            )
            where days >= {_SLOW_DAYS} group by year(date) having count(*) >= 10
        )
    """).fetchall()
    return round(1.5 * exp(fastest) - 1, 1)


def _scope(
    connection: duckdb.DuckDBPyConnection, deal: str, shipped_markets: list[str]
) -> tuple[dict[str, Any], list[str]]:
    """Make the table `scoped`, of the deals that the index will use. Returns its `where`."""
    where: dict[str, Any] = {} if deal == "sale" else {"deal": deal}
    reasons = []
    connection.execute(
        "create or replace table scoped as from screened "
        f"where deal = {sql_text(deal)} and reason is null"
    )
    if shipped_markets:
        where["market"] = {"not": shipped_markets}
        reasons.append("The shipped indices cover the other markets.")
        connection.execute("delete from scoped where list_contains(?, market)", [shipped_markets])
    currencies = connection.sql(
        "select currency from scoped where currency is not null "
        "group by currency order by count(*) desc, currency"
    ).fetchall()
    if others := [currency for (currency,) in currencies[1:]]:
        where["currency"] = {"not": others}
        reasons.append(f"Check: an index has one currency, and {currencies[0][0]} is commonest.")
        connection.execute("delete from scoped where list_contains(?, currency)", [others])
    [(floor, share)] = connection.sql(
        "select any_value(floor), avg((price < floor)::int) from scoped cross join "
        "(select pow(10, floor(log10(median(price) / 20))) as floor from scoped)"
    ).fetchall()
    # A trim at the first percentile can't remove so many.
    if share and share > 0.005:
        where["price"] = {"min": int(floor) if floor >= 1 else floor}
        reasons.append(f"{share:.1%} of the prices are so low that they look nominal.")
        connection.execute("delete from scoped where price < ?", [floor])
    return where, reasons


def _frequency(volume: Volume) -> Frequency:
    """A short history gets shorter periods, so that there is a movement to see."""
    frequency = volume.frequency(_NEEDED)
    for finer in reversed([one for one in MONTHS if MONTHS[one] < MONTHS[frequency]]):
        periods = len(volume.span(frequency))
        if periods < 2 or (periods < 4 and volume.lean(finer) >= _USUAL_MINIMUM / 2):
            frequency = finer
    return frequency


def _set_periods(entry: Entry, volume: Volume, frequency: Frequency) -> None:
    counts, lean = volume.by_period(frequency), volume.lean(frequency)
    least = min(_USUAL_MINIMUM, max(1, min(3, lean), lean // 2))
    first = min((period for period in counts if counts[period] >= least), default=min(counts))
    if first - min(counts) > 2:
        early = sum(count for period, count in counts.items() if period < first)
        why = f"The {early:,} earlier records are too scattered for a value."
        entry.set("start", period_label(first, frequency), why)
    entry.comment("The first period with a value is 100, unless you name another:")
    entry.suggest("base", period_label(first, frequency))
    if least < _USUAL_MINIMUM:
        entry.set("min_observations", least, "Check: so few records a period give a noisy index.")


def _set_aggregate(
    entry: Entry, connection: duckdb.DuckDBPyConnection, variables: Variables, frequency: Frequency
) -> list[str]:
    """The strata, if nearly every record is in one that can carry a regression of its own."""
    strata, share = thick_strata(connection, variables, frequency)
    why = "As in official indices, each stratum gets its own series, weighted by last year's sales."
    if share >= 0.95:
        entry.set("aggregate", {"strata": strata}, why)
        return strata
    if share >= 0.5:
        entry.comment(f"{why} Some strata would be thin, and imputed, so this is left to you:")
        entry.suggest("aggregate", {"strata": strata})
    return []


def _set_regression(
    entry: Entry, variables: Variables, columns: Columns, lean: int, strata: list[str]
) -> None:
    def named(column: str) -> str:
        return columns.area if column == AREA else column

    if not strata and lean < _RECORDS_PER_TERM * variables.terms:
        why = (
            f"A period has too few records to fit {variables.terms} terms alone, so one regression "
            "pools them all. New records then revise earlier values."
        )
        entry.set("formula", "time_dummy", why)
    else:
        why = "Leave out prices that are far from what the property's variables suggest."
        entry.set("outliers", {"residual": 3}, why)
    if all(one.column != AREA for one in variables.numeric):
        entry.comment(
            "Check: no floor area is used, so a shift to larger homes may pass for a rise."
        )
    if variables.numeric:
        terms = [replace(one, column=named(one.column)).term for one in variables.numeric]
        entry.set("numeric", terms)
    if variables.keeps_blanks:
        why = (
            "Check: many records lack an area. They stay, with a dummy, so a shift to larger homes "
            "among them may pass for a rise. Remove this key to leave them out."
        )
        entry.set("missing", "indicator", why)
    if categorical := [column for column in variables.categorical if column not in strata]:
        entry.set("categorical", categorical)
    if optional := [column for column in variables.optional if column not in strata]:
        why = "These have blanks. Each is dropped, with a note, if too many records lack it."
        entry.set("optional", list(map(named, optional)), why)
    for column, reason in (variables.left_out | columns.left_out).items():
        entry.comment(f"Not used: {named(column)}, as {reason}.")


def _set_groups(
    entry: Entry,
    connection: duckdb.DuckDBPyConnection,
    variables: Variables,
    area: str,
    frequency: Frequency,
    strata: list[str],
) -> None:
    """Sub-indices, and the trim."""
    by = list(strata)
    for column in () if strata else ("category", "city", "region"):
        if column in (*variables.categorical, *variables.left_out):
            counts = [lean for lean, _ in lean_counts(connection, [column], frequency)]
            is_steady = column in variables.categorical or "date" not in variables.left_out[column]
            if is_steady and 2 <= len(counts) <= _MOST_SEGMENTS and counts[1] >= _USUAL_MINIMUM:
                by.append(column)
    if by:
        entry.set("by", by[:2], "A sub-index for each value.")
    # A trim on area would make the records that lack one incomplete.
    has_blanks = AREA in variables.optional or variables.keeps_blanks
    has_area = not has_blanks and any(v.column == AREA for v in variables.numeric)
    trim = {
        "columns": ["price", area] if has_area else ["price"],
        "percentiles": [1, 99],
        "within": ["period", "category"] if "category" in by else ["period"],
    }
    entry.set("trim", trim, "Within each period, since a trim across periods flattens the trend.")
