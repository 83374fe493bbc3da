"""Define an index of the user's own deals, which are in the table `deals`."""

from dataclasses import dataclass, replace
from typing import Any

import duckdb

from property_indices.cli.guessing.draft import Entry
from property_indices.cli.guessing.variables import AREA, Chooser, Use, Variables
from property_indices.cli.guessing.volume import Volume
from property_indices.common.periods import MONTHS, Frequency, period_label
from property_indices.common.text import sql_name, sql_text

# Records in a lean period. Months are noisy and seasonal, so they need far more than a regression.
_NEEDED: dict[Frequency, float] = {"monthly": 1000, "quarterly": 30, "half_yearly": 30}
_USUAL_MINIMUM = 30
_RECORDS_PER_TERM = 10
_MOST_SEGMENTS = 12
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


def define_index(
    connection: duckdb.DuckDBPyConnection, deal: str, columns: Columns
) -> tuple[Entry, str] | None:
    """The definition for sales or for rents, and a line about it. None if there are none."""
    entry = Entry()
    index_id = {"sale": "prices", "rent": "rents"}[deal]
    where, reasons = _scope(connection, deal, columns.shipped_markets)
    volume = Volume.of(connection, "from scoped")
    if not volume.total:
        return None
    variables = Chooser(connection, "scoped").choose(columns.uses)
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
    if method == "hedonic":
        _set_regression(entry, variables, columns, lean)
    _set_groups(entry, connection, variables, columns.area, lean / volume.total)
    kind = "mix-adjusted (hedonic)" if method == "hedonic" else "median, not mix-adjusted"
    return entry, f"{index_id}: {frequency}, {kind}, from {volume.total:,} records"


def _scope(
    connection: duckdb.DuckDBPyConnection, deal: str, shipped_markets: list[str]
) -> tuple[dict[str, Any], list[str]]:
    """Make the table `scoped`, of the deals that the index will use. Returns its `where`."""
    where: dict[str, Any] = {} if deal == "sale" else {"deal": deal}
    reasons = []
    connection.execute(
        "create or replace table scoped as from deals "
        f"where deal = {sql_text(deal)} and date <= current_date and price > 0"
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
        if periods < 2 or (periods < 5 and volume.lean(finer) >= _USUAL_MINIMUM / 2):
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


def _set_regression(entry: Entry, variables: Variables, columns: Columns, lean: int) -> None:
    def named(column: str) -> str:
        return columns.area if column == AREA else column

    if lean < _RECORDS_PER_TERM * variables.terms:
        why = (
            f"A period has too few records to fit {variables.terms} terms alone, so one regression "
            "pools them all. New records then revise earlier values."
        )
        entry.set("formula", "time_dummy", why)
    if all(one.column != AREA for one in variables.numeric):
        entry.comment(
            "Check: no floor area is used, so a shift to larger homes may pass for a rise."
        )
    if variables.numeric:
        terms = [replace(one, column=named(one.column)).term for one in variables.numeric]
        entry.set("numeric", terms)
    if variables.categorical:
        entry.set("categorical", list(variables.categorical))
    if variables.optional:
        why = "These have blanks. Each is dropped, with a note, if too many records lack it."
        entry.set("optional", list(map(named, variables.optional)), why)
    for column, reason in (variables.left_out | columns.left_out).items():
        entry.comment(f"Not used: {named(column)}, as {reason}.")


def _set_groups(
    entry: Entry,
    connection: duckdb.DuckDBPyConnection,
    variables: Variables,
    area: str,
    lean_share: float,
) -> None:
    """Sub-indices, and the trim. `lean_share` is a lean period's share of all records."""

    def in_a_lean_period(column: str) -> list[float]:
        if column not in (*variables.categorical, *variables.left_out):
            return []
        query = f"select count({sql_name(column)}) from scoped group by {sql_name(column)}"
        return sorted(count * lean_share for (count,) in connection.sql(query).fetchall())

    sizes = {column: in_a_lean_period(column) for column in ("category", "city", "region")}
    by = [
        column
        for column, counts in sizes.items()
        if 2 <= len(counts) <= _MOST_SEGMENTS and counts[-2] >= _USUAL_MINIMUM
    ]
    if by:
        entry.set("by", by[:2], "A sub-index for each value.")
    # A trim on area would make the records that lack one incomplete.
    has_area = AREA not in variables.optional and any(v.column == AREA for v in variables.numeric)
    trim = {
        "columns": ["price", area] if has_area else ["price"],
        "percentiles": [1, 99],
        "within": ["period", "category"] if "category" in by else ["period"],
    }
    entry.set("trim", trim, "Within each period, since a trim across periods flattens the trend.")
