"""Load each index's deflator, averaged over each period that it wholly covers."""

from collections import defaultdict
from datetime import date, timedelta
from itertools import pairwise
from math import fsum, gcd

from property_indices.common.errors import InputError, suggest
from property_indices.common.periods import MONTHS, parse_period, period_of, period_start
from property_indices.definitions.common import Definition
from property_indices.loading.context import Load
from property_indices.loading.folder import InputFile
from property_indices.loading.lookups import Lookup, read_lookup
from property_indices.reading import Kind

_COLUMNS = {"index_id": "varchar", "period_no": "integer", "deflator": "double"}


def load(load: Load) -> None:
    read: dict[str, dict[date, float]] = {}
    rows = []
    for definition in (entry.definition for entry in load.catalogue.entries):
        if definition.deflator is None:
            continue
        file = _file(load, definition, definition.deflator)
        if file.name not in read:
            read[file.name] = _read(load, file)
        means = _period_means(read[file.name], definition, file)
        if not means or definition.base_period not in (None, *means):
            load.notices.append(
                f"{file.name} doesn't cover the whole of {definition.base or 'any period'}, so "
                f"index {definition.id} lacks real values. Add the missing dates."
            )
        rows += [
            {"index_id": definition.id, "period_no": period, "deflator": mean}
            for period, mean in means.items()
        ]
    load.write("deflators", _COLUMNS, rows)


def _file(load: Load, definition: Definition, name: str) -> InputFile:
    file = load.folder.reference(name)
    if file is None:
        known = [table.stem for table in load.folder.tables_in("reference")]
        raise InputError(
            f"{load.catalogue.file}: index '{definition.id}': deflator: there is no file "
            f"reference/{name}.csv. Add it, with the columns date and value. {suggest(name, known)}"
        )
    return file


def _read(load: Load, file: InputFile) -> dict[date, float]:
    lookup = Lookup("deflator", {"date": Kind.PERIOD, "value": Kind.NUMBER}, ("date",), ("date",))
    values: dict[date, float] = {}
    for row in read_lookup(load, lookup, file):
        place = f"{file.name}, line {row['line']}"
        period = parse_period(row["date"])
        day = period_start(period[1], period[0]) if period else date.fromisoformat(row["date"])
        if row["value"] is None:
            continue
        if row["value"] <= 0:
            raise InputError(
                f"{place}: value is {row['value']:g}. Give the level of prices, not its change."
            )
        if values.setdefault(day, row["value"]) != row["value"]:
            raise InputError(f"{place}: an earlier row has another value for {day}. Keep one.")
    if not values:
        raise InputError(f"{file.name}: there is no value in it. Give it the columns: date, value.")
    return values


def _period_means(
    values: dict[date, float], definition: Definition, file: InputFile
) -> dict[int, float]:
    months = {period_of(day, "monthly") for day in values}
    spacing = gcd(*(month - min(months) for month in months))
    step = max(length for length in MONTHS.values() if spacing % length == 0)
    wanted = MONTHS[definition.frequency]
    if wanted % step:
        raise InputError(
            f"{file.name} has a value every {step} months, and index '{definition.id}' is "
            f"{definition.frequency}. Give the deflator a value in each of the index's periods."
        )
    if len(months) < len(values):
        # Daily or weekly values: a month that they start or end within is not covered.
        gap = max(later - earlier for earlier, later in pairwise(sorted(values)))
        gap = min(gap, timedelta(days=31))
        before, after = (
            period_of(min(values) - gap, "monthly"),
            period_of(max(values) + gap, "monthly"),
        )
        months -= {before, after}
    groups: dict[int, list[float]] = defaultdict(list)
    for day, value in values.items():
        groups[period_of(day, definition.frequency)].append(value)
    return {
        period: fsum(group) / len(group)
        for period, group in groups.items()
        if len(months.intersection(range(period * wanted, (period + 1) * wanted))) == wanted // step
    }
