"""Count the records that were added, removed or changed behind each revised value."""

from collections.abc import Collection
from datetime import date

import duckdb
import pyarrow as pa

from property_indices.common.text import sql_name, sql_text
from property_indices.definitions.settings import Settings
from property_indices.reading.scratch import parquet_scan
from property_indices.releases.folder import Release, release_path

_SCHEMA = pa.schema(
    [(name, pa.string()) for name in ("index_id", "segment_key", "period")]
    + [(f"records_{name}", pa.int64()) for name in ("added", "removed", "changed")]
)
# What makes a record's content, beside the columns that definitions use.
_CONTENT = (
    *("date", "price", "area_sqm", "property_id", "region", "city", "community"),
    *("category", "subtype", "grade", "evidence"),
)

# Lines and files may be rearranged between releases, so a record is known by its id, else by its
# property and date, else by its content alone. Equal rows cancel out.
_RECORDS_SIDE = """
    select observed.index_id, observed.period, observed.segment_keys, {sign} as sign,
        hash({content}) as content,
        case
            when records.record_id is not null then hash(
                lower(records.market), lower(records.source), records.deal, records.record_id
            )
            when records.property_id is not null then hash(records.property_id, records.date)
            else hash({content})
        end as identity
    from {observations} as observed
    semi join revised using (index_id, period)
    inner join {records} as records
        on observed.file = records.file and observed.line = records.line
        and observed.sheet is not distinct from records.sheet
"""
_VALUATIONS_SIDE = """
    select index_id, period, segment_keys, {sign} as sign,
        hash(
            market_value, monthly_rent, net_initial_yield, rent_free_months, lease_years,
            value, capex, receipts, net_income
        ) as content,
        hash(lower(subject), date) as identity
    from {valuations} as valuations
    semi join revised using (index_id, period)
    where reason is null
"""
_COUNTS = """
    with revised as (
        select distinct index_id, period from ({revised}) where previous_as_of = {as_of}
    ),
    moved as (
        select index_id, period, segment_keys, identity, content, sum(sign) as surplus
        from ({sides})
        group by all having surplus != 0
    ),
    by_content as (
        select index_id, period, segment_key, identity, content, sum(surplus) as surplus
        from (select *, unnest(segment_keys) as segment_key from moved)
        group by all
    ),
    by_identity as (
        select index_id, period, segment_key, identity,
            sum(greatest(surplus, 0)) as came, sum(greatest(-surplus, 0)) as went
        from by_content group by all
    )
    select index_id, segment_key, period,
        sum(came - least(came, went)), sum(went - least(came, went)), sum(least(came, went))
    from by_identity group by all
"""


def count_record_changes(
    session: duckdb.DuckDBPyConnection,
    revised: duckdb.DuckDBPyRelation,
    observations: duckdb.DuckDBPyRelation,
    records: duckdb.DuckDBPyRelation,
    valuations: duckdb.DuckDBPyRelation,
    fields: duckdb.DuckDBPyRelation,
    settings: duckdb.DuckDBPyRelation,
) -> pa.Table:
    """One row per index, segment and revised period whose records differ from the release's."""
    output_dir = Settings.model_validate_json(
        settings.select("settings").fetchall()[0][0]
    ).output_dir
    days: list[tuple[date]] = revised.select("previous_as_of").distinct().fetchall()
    used = {field for (field,) in fields.select("field").fetchall()}
    types = dict(zip(records.columns, map(str, records.types), strict=True))
    relations = {"observations": observations, "records": records, "valuations": valuations}
    after = {name: f"({relation.sql_query()})" for name, relation in relations.items()}
    rows = []
    for (day,) in days:
        # The loader has checked every hash of this release.
        release = Release.open(release_path(output_dir, day))
        before = {name: parquet_scan(release.path.resolve() / f"{name}.parquet") for name in after}
        old_columns = session.sql(f"select * from {before['records']}").columns
        content = _content(
            {name: kind for name, kind in types.items() if name in old_columns},
            used.intersection(release.manifest.fields),
        )
        sides = [
            side.format(sign=sign, content=content, **tables)
            for side in (_RECORDS_SIDE, _VALUATIONS_SIDE)
            for sign, tables in ((-1, before), (1, after))
        ]
        query = _COUNTS.format(
            revised=revised.sql_query(), as_of=sql_text(str(day)), sides="union all".join(sides)
        )
        rows += session.execute(query).fetchall()
    return pa.Table.from_pylist(
        [dict(zip(_SCHEMA.names, row, strict=True)) for row in rows], _SCHEMA
    )


def _content(types: dict[str, str], fields: Collection[str]) -> str:
    """SQL for the values to compare. A change of letter case is no change."""
    values = []
    for name in sorted({*_CONTENT, *fields}):
        if name not in types:
            values.append(f"lower(records.attributes[{sql_text(name)}])")
        elif types[name] == "VARCHAR":
            values.append(f"lower(records.{sql_name(name)})")
        else:
            values.append(f"records.{sql_name(name)}")
    return ", ".join(values)
