"""Fit the shipped Dubai indices to the volume of the Land Department files in a folder."""

from collections.abc import Iterator

import duckdb
import pandas as pd

from property_indices.cli.guessing.draft import Entry
from property_indices.cli.guessing.volume import ENOUGH, lean_count, periods
from property_indices.common.periods import MONTHS
from property_indices.common.resources import project_dir
from property_indices.common.text import sql_fold, sql_text
from property_indices.definitions.catalogue import parse_definition, shipped_families
from property_indices.definitions.common import Definition
from property_indices.loading.selection import Selection
from property_indices.reading.model import Kind

# Trims and limits take some records, so a period needs more than the definition's minimum.
_MARGIN = 1.5
_FEWEST = 3


def register_columns(file: Selection) -> dict[str, str]:
    texts = ("record_id", "deal", "procedure", "subtype", "property_type")
    return {
        "date": file.value("date", Kind.DATE).sql,
        "price": file.value("price", Kind.NUMBER).sql,
        **{name: sql_fold(file.text(name)) for name in texts},
    }


def fit_dubai(connection: duckdb.DuckDBPyConnection) -> Iterator[tuple[Entry, str]]:
    """An entry, and a line about it, for each shipped index that the table `register` can feed."""
    _classify(connection)
    for family, indices in shipped_families().items():
        for keys in indices:
            definition = parse_definition(keys, family)
            market = definition.where.get("market")
            if market and "dubai" in market.among:
                dates = connection.sql(_scope(definition)).df()["date"]
                if (periods(dates, "annual").value_counts() >= _FEWEST).any():
                    yield _fitted(definition, dates)


def _classify(connection: duckdb.DuckDBPyConnection) -> None:
    """A count needs no more than the seeds' plainest rows. The build classifies in full."""
    seeds = {
        name: f"read_csv({sql_text(str(project_dir() / 'seeds' / f'{name}.csv'))}, "
        "header = true, all_varchar = true)"
        for name in ("subtypes", "dld_procedures")
    }
    connection.execute(f"""
        create table classified as
        select distinct on (deal, coalesce(record_id, uuid()::varchar))
            date, deal, procedure_kind,
            case
                when property_type = 'villa' then 'villa'
                when coalesce(property_type, '') not in ('land', 'building') then category
            end as category
        from register
        left join (
            select lower(subtype) as subtype, min(category) as category from {seeds["subtypes"]}
            where market = 'dubai' and usage is null and property_type is null group by 1
        ) using (subtype)
        left join (
            select lower(procedure) as procedure, max(procedure_kind) as procedure_kind
            from {seeds["dld_procedures"]} group by 1
        ) using (procedure)
        where price > 0 and date <= current_date
            and (deal = 'rent' or procedure_kind in ('sale', 'delayed_sale'))
        order by all
    """)


def _scope(definition: Definition) -> str:
    conditions = [
        f"{column} in ({', '.join(sql_text(str(value)) for value in condition.among)})"
        for column, condition in definition.conditions.items()
        if column in ("deal", "category", "procedure_kind") and condition.among
    ]
    if definition.start:
        conditions.append(f"year(date) >= {int(definition.start[:4])}")
    return f"select date from classified where {' and '.join(conditions)}"


def _fitted(definition: Definition, dates: pd.Series) -> tuple[Entry, str]:
    needed = _MARGIN * max(definition.min_observations, ENOUGH)
    allowed = [one for one in MONTHS if MONTHS[one] >= MONTHS[definition.frequency]]
    frequency = next((one for one in allowed if lean_count(dates, one) >= needed), allowed[-1])
    lean = lean_count(dates, frequency)
    entry = Entry()
    entry.set("id", definition.id, f"A shipped index. About {len(dates):,} records fit it.")
    if frequency != definition.frequency:
        entry.set("frequency", frequency, f"Too few for {definition.frequency}, as it is shipped.")
    least = max(_FEWEST, int(lean / _MARGIN))
    if least < definition.min_observations:
        entry.set("min_observations", least, "Check: so few records a period give a noisy index.")
        if definition.method == "hedonic":
            entry.set("formula", "time_dummy", "One regression pools all the periods.")
    return entry, f"{definition.id}: {frequency}, shipped, from about {len(dates):,} records"
