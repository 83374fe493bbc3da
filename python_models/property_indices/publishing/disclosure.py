"""What may be given to anyone: the index tables, less what could single out a deal or a source.

Every table and column is listed here by name, so one that is added elsewhere stays private.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, groupby
from typing import Any

import pyarrow as pa

from property_indices.common.text import sql_text
from property_indices.publishing.subtraction import safe_totals
from property_indices.report.build import Build

# A value of one of these columns names a deal, an address, a source or a valuer.
PRIVATE_COLUMNS = ("record_id", "property_id", "address", "source", "valuer", "file_name")
_PRIVATE = "|".join(PRIVATE_COLUMNS)
_PRIVATE_NAME = sql_text(rf"(^|\|)({_PRIVATE})=")
_IS_OPEN = f"not regexp_matches(segment, {_PRIVATE_NAME})"

# Each amount is a total of `subtraction`. No total spans two blocks of the longest period.
_AMOUNTS = f"""
    select *, cast(row_number() over (order by kind, index_id, segment, period) as integer) as total
    from (select distinct kind, index_id, segment, period from {{int_amount_atoms}})
    where {_IS_OPEN}
"""
_ATOMS = """
    select
        case
            when atoms.kind = 'base' then -1
            else month_no // (select max(period_months) from {int_amount_atoms})
        end as block,
        min(record_count) as record_count,
        list(total) as totals
    from {int_amount_atoms} as atoms
    inner join {amounts} as amounts
        on (atoms.kind, atoms.index_id, atoms.segment, coalesce(atoms.period, ''))
            = (amounts.kind, amounts.index_id, amounts.segment, coalesce(amounts.period, ''))
    group by block, atom_key
    order by block, list_sort(totals), record_count
"""

# A level is in proportion to the index, so one thin value would give its own level away from any
# other. Means can be subtracted too: those of segments show only if every cell has enough records,
# and a mean price for a property never does, since `sales_value` less it leaves the outliers.
_LEVELS = """
    select
        series.index_id, series.segment,
        case when rules.is_per_property then rules.statistic end as price_statistic,
        coalesce(bool_or(
            points.level is not null and points.observations < {least}
            and (points.status = 'ok' or (
                points.status in ('widened', 'combined') and rules.min_observations < {least}
            ))
        ), false) as has_thin_level,
        not has_thin_level and case
            when rules.statistic = 'median' then true
            when rules.statistic = 'mean' then series.segment = 'all' and not rules.is_per_property
            else series.segment = 'all' or rules.min_observations >= {least}
        end as shows_level
    from {index_series} as series
    inner join {rules} as rules using (index_id)
    left join {index_values} as points using (index_id, segment)
    group by
        series.index_id, series.segment, rules.statistic, rules.is_per_property,
        rules.min_observations
"""

_TABLES = {
    "index_values": f"""
        select
            index_id, segment, period, period_start, period_end, index_value,
            case when shows_level and observations >= {{least}} then level end as level,
            standard_error, ci_low, ci_high, observations, status, is_provisional, note,
            change_pct, change_year_pct,
            case when observations >= {{least}} then direct_value end as direct_value,
            index_value_sa, index_value_real, imputed_share,
            case
                when safe.total is not null and observations >= {{least}} then average_price
            end as average_price,
            is_final, quality, change_standard_error, change_year_standard_error
        from {{index_values}}
        inner join {{levels}} using (index_id, segment)
        left join (select index_id, segment, total from {{safe}} where kind = 'base') as safe
            using (index_id, segment)
        where {_IS_OPEN}
    """,
    "index_series": f"""
        select
            index_id, segment, name, method, frequency, base_period, unit, region, city, community,
            category, note, family, is_synthetic, rules.definition
        from {{index_series}} inner join {{rules}} as rules using (index_id)
        where {_IS_OPEN}
    """,
    "index_annual": f"""
        select index_id, segment, year, index_value, change_pct, is_provisional
        from {{index_annual}} where {_IS_OPEN}
    """,
    "sales_volumes": f"""
        select
            index_id, segment, period, sales,
            case when shows_total then sales_value end as sales_value,
            case when shows_total then mean_price end as mean_price,
            case when shows_median then median_price end as median_price
        from (
            select
                *,
                case when has_thin_level then price_statistic end as telling,
                sales = 0 or (total is not null and telling is distinct from 'mean') as shows_total,
                sales >= {{least}} and telling is distinct from 'median' as shows_median
            from {{sales_volumes}}
            left join {{levels}} using (index_id, segment)
            left join {{safe}} using (index_id, segment, period)
        )
        where {_IS_OPEN}
    """,
    "index_weights": f"""
        select index_id, year, stratum, share from {{index_weights}}
        where not regexp_matches(stratum, {_PRIVATE_NAME})
    """,
    "index_contributions": f"""
        select index_id, segment, period, factor, log_change from {{index_contributions}}
        where {_IS_OPEN} and not regexp_matches(factor, {_PRIVATE_NAME})
    """,
    "index_comparisons": f"""
        select index_id, segment, name, periods, mean_absolute_gap, change_correlation
        from {{index_comparisons}} where {_IS_OPEN}
    """,
    "index_revisions": f"""
        select
            index_id, segment, period, previous_value, index_value, revision_pct, previous_as_of,
            was_provisional
        from {{index_revisions}} where {_IS_OPEN}
    """,
    # A change of definition is quoted, and so is the series that it moved most.
    "announcements": rf"""
        select
            as_of, index_id, kind,
            case
                when kind = 'methodology_change' and regexp_matches(text, '\b({_PRIVATE})\b')
                    then 'The definition of ' || index_id || ' has changed.'
                when index_id in (
                    select index_id from {{index_series}} where not {_IS_OPEN}
                    union select index_id
                    from (select distinct index_id, segment from {{stg_releases__vintages}})
                    where not {_IS_OPEN}
                ) then regexp_replace(text, '(, most in \S+) \(.*\), from', '\1, from')
                else text
            end as text,
            segment, period
        from {{announcements}} where segment is null or {_IS_OPEN}
    """,
    "release_calendar": "select index_id, period, release_date from {release_calendar}",
}
TABLES = tuple(_TABLES)
# The report and SDMX read these too.
_FILTERED = ("benchmark_values", "stg_releases__values", "stg_releases__series")


@contextmanager
def disclosed(build: Build) -> Iterator[Build]:
    """The build as the public may see it. Its tables are temporary, and gone afterwards."""
    connection = build.connection
    names: dict[str, Any] = build.relations | {"least": build.settings.min_public_records}
    made: dict[str, str] = {}

    def make(name: str, query: str | pa.Table) -> None:
        is_given = isinstance(query, pa.Table)
        if is_given:
            connection.register("public_rows", query)
        sql = "from public_rows" if is_given else query.format_map(names | working)
        connection.execute(f"create or replace temp table public_{name} as {sql}")
        connection.unregister("public_rows")
        made[name] = f"temp.main.public_{name}"

    working: dict[str, str] = {}
    try:
        for name, query in (("rules", _rules(build)), ("levels", _LEVELS), ("amounts", _AMOUNTS)):
            make(name, query)
            working = dict(made)
        make("totals", _safe_totals(replace(build, relations=build.relations | working)))
        make("safe", f"from {{amounts}} semi join {made['totals']} using (total)")
        working = dict(made)
        for name, query in _TABLES.items():
            make(name, query)
        for name in _FILTERED:
            make(name, f"from {{{name}}} where {_IS_OPEN}")
        yield replace(build, relations=build.relations | made, warnings=[], is_public=True)
    finally:
        for table in made.values():
            connection.execute(f"drop table {table}")


def _rules(build: Build) -> pa.Table:
    """What each definition says of its levels, and the definition without any private value."""
    rows = []
    for row in build.rows("select index_id, definition from {index_series} where segment = 'all'"):
        keys = json.loads(row["definition"])
        keys["where"] = {
            name: test for name, test in keys["where"].items() if name not in PRIVATE_COLUMNS
        }
        rows.append(
            {
                "index_id": row["index_id"],
                "definition": json.dumps(keys, ensure_ascii=False, separators=(",", ":")),
                "statistic": keys.get("statistic"),
                "is_per_property": keys.get("per") == "property",
                "min_observations": keys["min_observations"],
            }
        )
    texts = [(name, pa.string()) for name in ("index_id", "definition", "statistic")]
    schema = pa.schema([*texts, ("is_per_property", pa.bool_()), ("min_observations", pa.int64())])
    return pa.Table.from_pylist(rows, schema)


def _safe_totals(build: Build) -> pa.Table:
    """A headline is the last to be withheld, and a segment of many columns the first."""
    ranks = dict(
        build.connection.execute(
            "select total, if(segment = 'all', 0, len(string_split(segment, '|'))) "
            f"from {build.relations['amounts']}"
        ).fetchall()
    )
    result = build.connection.execute(_ATOMS.format_map(build.relations))
    atoms = chain.from_iterable(iter(lambda: result.fetchmany(10_000), []))
    safe: list[int] = []
    for _, block in groupby(atoms, key=lambda atom: atom[0]):
        safe += safe_totals((atom[1:] for atom in block), build.settings.min_public_records, ranks)
    return pa.table({"total": pa.array(safe, pa.int32())})
