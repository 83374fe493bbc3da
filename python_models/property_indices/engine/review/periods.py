"""Review the periods of each headline that call for it, or one that is asked for."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from threadpoolctl import threadpool_limits

from property_indices.common.periods import MONTHS, period_label
from property_indices.definitions.common import AggregableDefinition
from property_indices.definitions.registry import method_module, methods
from property_indices.engine.review import usual
from property_indices.engine.review.groups import groupings, read_columns, record_names
from property_indices.engine.review.headline import Headline
from property_indices.engine.review.movers import Movers, Value, residuals_of
from property_indices.engine.review.records import Tables, looked_up, read_records, subset
from property_indices.engine.review.refit import Method
from property_indices.engine.review.usual import USED, Counts, Row
from property_indices.engine.tables import tuples

_MOST_JUMPS, _FEWEST_EARLIER, _MOST_BASES = 5, 8, 12


def _list(**fields: str) -> pa.DataType:
    return pa.list_(pa.struct({name: pa.type_for_alias(kind) for name, kind in fields.items()}))


_SCHEMA = pa.schema(
    {
        "index_id": pa.string(),
        "period": pa.string(),
        "is_sampled": pa.bool_(),
        "movers": _list(
            **dict(rank="int32", kind="string", label="string", records="int64"),
            **dict(value_without="double", effect_pct="double", is_beyond_chance="bool"),
        ),
        "volumes": _list(period="string", used="int64", left_out="int64"),
        "left_out": _list(reason="string", detail="string", records="int64", usual="double"),
        "typical": _list(name="string", median="double", usual="double"),
        "mix": _list(field="string", value="string", share="double", usual="double"),
        "residuals": _list(
            by="string", label="string", **dict.fromkeys(usual.PERCENTILES, "double")
        ),
    }
)


def review(tables: Tables, index_id: str | None = None, period: str | None = None) -> pa.Table:
    """The rows of `int_reviews`, or the one that it would have for a period."""
    if not tables.relations:
        # As under `dbt build --empty`.
        return _SCHEMA.empty_table()
    published = tables.query("""
        select index_id, period_no, period, index_value, change_pct, is_provisional, is_frozen,
            is_in_base
        from {int_values_published} where segment = 'all' order by period_no
    """).to_pylist()
    indices = tables.query("""
        select index_key, index_id, method, definition, jump_limit
        from {int_indices_published} order by index_id
    """)
    rows: list[Row] = []
    with threadpool_limits(1):
        for key, own_id, method, text, limit in tuples(indices, *indices.column_names):
            values = [one for one in published if one["index_id"] == own_id]
            wanted = [one for one in values if (own_id, one["period"]) == (index_id, period)]
            wanted = wanted if index_id else _chosen(values, limit)
            if wanted and (module := method_module(method, "review")):
                definition: Any = methods()[method].model_validate(json.loads(text))
                own = replace(tables, index_key=key)
                rows += _reviews(definition, own, module.Refit, values, wanted)
    return pa.Table.from_pylist(rows, _SCHEMA)


def _chosen(values: list[Row], limit: float) -> list[Row]:
    """The latest and the provisional, the largest jumps, and a period that a jump only undoes."""
    changes = {one["period_no"]: one["change_pct"] or 0 for one in values}
    jumps = [no for no, change in changes.items() if abs(change) > 100 * limit]
    chosen = set(sorted(jumps, key=lambda no: -abs(changes[no]))[:_MOST_JUMPS])
    chosen |= {no - 1 for no in chosen if changes.get(no - 1, 0) * changes[no] <= 0}
    chosen |= set([one["period_no"] for one in values if one["index_value"] is not None][-1:])
    return [one for one in values if one["period_no"] in chosen or one["is_provisional"]]


def _counts(tables: Tables, periods: set[int]) -> Counts:
    found = tables.query(f"""
        with counts as (
            select period_no, exclusion, count(*) as records
            from {{int_observations_audited}}
            where index_key = {{key}} and period_no in ({", ".join(map(str, sorted(periods)))})
            group by period_no, exclusion
        )
        select
            period_no, records, coalesce(reason, counts.exclusion, '') as reason,
            -- Two rules' wording goes on with the name of a variable.
            coalesce(detail, '')
            || if(counts.exclusion in ('lacks_number', 'screen_number'), ' number', '') as detail
        from counts
        left join {{stg_definitions__exclusions}} as words on counts.exclusion = words.exclusion
        where reason is distinct from 'out_of_scope'
    """)
    counts: Counts = defaultdict(Counter)
    for period, records, *key in tuples(found, *found.column_names):
        counts[period][key[0], key[1]] += records
    return counts


def _reviews(
    definition: AggregableDefinition,
    tables: Tables,
    refit: type[Method[Any]],
    values: list[Row],
    wanted: list[Row],
) -> Iterator[Row]:
    headline, reviewed = Headline(definition, tables), {one["period_no"] for one in wanted}
    reach = max(_FEWEST_EARLIER, 12 // MONTHS[definition.frequency])
    bases = Counter(sorted(headline.bases.values())).most_common(_MOST_BASES)
    periods = {no - back for no in reviewed for back in range(reach + 1)} | dict(bases).keys()
    counts = _counts(tables, periods)
    if not reviewed & counts.keys():
        return
    sizes = {no: counts[no].total() for no in sorted(counts)}
    records = read_records(tables, refit.source, len(definition.variables), sizes, reviewed)
    cells = tables.of("int_cell_series", "cell_key, segment")
    places = pc.index_in(cells["segment"], pa.array(headline.names, pa.string()))
    cells = cells.append_column("series", places).drop_null()
    records["series"] = looked_up(records["cell_key"], cells, "cell_key", "series").to_numpy()
    trims = tables.of("int_profile_cells", "profile_key, trim_key")
    records["trim_key"] = looked_up(records["profile_key"], trims, "profile_key", "trim_key")
    records["trim_key"] = records["trim_key"].to_numpy()
    method, columns = (
        refit(definition, tables, records, headline.names),
        read_columns(tables, records),
    )
    ways = groupings(records, columns, getattr(definition, "places", []))
    labels = {no: period_label(no, definition.frequency) for no in sizes}
    reviews = []
    for value in (one for one in wanted if one["period_no"] in sizes):
        period = value["period_no"]
        earlier = [no for no in sizes if period - reach <= no < period]
        rows = np.flatnonzero(np.isin(records["period_no"], [*earlier, period]))
        own = subset(records, rows)
        is_now = own["period_no"] == period
        now, before = rows[own["is_used"] & is_now], rows[own["is_used"] & ~is_now]
        found: Row = {
            "index_id": definition.id,
            "period": value["period"],
            "is_sampled": (own["weight"][is_now] > 1).any(),
            "volumes": [
                {"period": labels[no], "used": used, "left_out": sizes[no] - used}
                for no, used in ((no, counts[no][USED]) for no in (*earlier, period))
            ],
            "left_out": usual.left_out(counts, period, earlier),
            "typical": list(usual.typical(records, now, before)),
            "mix": usual.mix(columns, records["weight"], now, before),
            "movers": [],
            "residuals": [],
        }
        reviews.append(found)
        if not len(now):
            continue
        residuals, weights = residuals_of(method, period, rows)
        is_known = is_now & ~np.isnan(residuals)
        shown = {no - period + reach: labels[no] for no in (*earlier, period)}
        found["residuals"] = [
            *usual.boxes("period", residuals, own["period_no"] - period + reach, shown),
            *usual.by_fitted_price(residuals[is_known], own["price"][is_known]),
            *usual.by_place(residuals[is_known], rows[is_known], ways),
        ]
        grid = headline.grid.periods
        if value["index_value"] and period in grid and headline.values[period - grid.start] > 0:
            published = Value(period, value["index_value"], _anchors(values, value))
            movers = Movers(method, headline, published, rows).ranked(ways, residuals, weights)
            found["movers"] = [one | {"rank": rank} for rank, one in enumerate(movers, start=1)]
    if singles := [one for found in reviews for one in found["movers"] if one["kind"] == "record"]:
        names = record_names(tables, [one["record_key"] for one in singles])
        for one in singles:
            one["label"] = f"{names[one['record_key']]}, {one['label']}"
    yield from reviews


def _anchors(values: list[Row], value: Row) -> list[int]:
    """New values are linked on to the last that is frozen."""
    frozen = [
        one["period_no"]
        for one in values
        if one["is_frozen"] and one["index_value"] and one["period_no"] < value["period_no"]
    ]
    return frozen[-1:] or [one["period_no"] for one in values if one["is_in_base"]]
