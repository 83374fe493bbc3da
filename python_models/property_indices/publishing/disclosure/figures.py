"""Round each public figure, blank it, or put in its place the one that was last released."""

from property_indices.publishing.disclosure.amounts import MANY_RECORDS
from property_indices.publishing.disclosure.workspace import Workspace

_KEY = "index_id, segment, period"
_SERIES = "partition by index_id, segment"
_BACK = f"{_SERIES} order by month_no"
# The same rows as `_SERIES`. Beside a window of `_BACK`, it needs no sort of its own.
_WHOLE = f"{_BACK} rows between unbounded preceding and unbounded following"


def _last(table: str, column: str = "segment") -> str:
    """A segment may be spelled anew between releases."""
    others = "year" if column == "stratum" else "period"
    return (
        f"left join {{last_{table}}} as last on (own.index_id, lower(own.{column}), own.{others})"
        f" = (last.index_id, lower(last.{column}), last.{others})"
    )


def _verdicts(source: str, name: str) -> str:
    return f"left join (from {{verdicts}} where source = '{source}') as {name} using ({_KEY})"


_JUDGED = {
    # The strata, or else the cells, that have few records in a period. One that has a value of its
    # own shows in its segments until its window has passed, or while it is imputed from that value.
    "thin_cells": """
        with cells as not materialized (
            select
                index_key, prices.cell_key, months, window_periods, period_no * months as month_no,
                if(method = 'median', null, strata.segment) as stratum, record_count, price_sum,
                is_composite
            from {int_used_prices} as prices
            inner join {rules} using (index_key)
            left join (
                from {int_cell_series}
                semi join (from {rules} where is_aggregated) using (index_key)
                where segment != 'all'
            ) as strata using (index_key, cell_key)
            where not is_unpaired
        ),
        units as (
            select
                index_key, months, window_periods, month_no, list(cell_key) as cell_keys,
                stratum, if(stratum is null, cell_key, null) as own_key,
                sum(record_count) as n, sum(price_sum) as amount
            from cells where is_composite group by all
        ),
        thin as (
            select
                index_key, unnest(cell_keys) as cell_key, month_no, amount,
                greatest(month_no + window_periods * months, least(
                    lead(month_no) over unit, month_no + 12
                )) as end_no
            from units
            window unit as (partition by index_key, stratum, own_key order by month_no)
            qualify n < {least}
            union all
            select index_key, cell_key, month_no, price_sum, null
            from cells where not is_composite and record_count < {least}
        )
        select index_id, segment, month_no, max(amount) as amount, max(end_no) as end_no
        from thin inner join {cell_segments} using (index_key, cell_key)
        group by all
    """,
    # A year's weights come from the year before, or in the first year from its own. A share hides
    # a thousandth of that year's sum. Beside the totals, it would give the deals left out.
    "weight_years": """
        with weighted as not materialized (
            from {amounts}
            inner join (select item_no, source, index_id, item from {items}) using (item_no)
            semi join {index_weights} using (index_id)
        ),
        parts as (from weighted where is_log and part_no is not null),
        years as (
            select
                index_id, month_no // 12 as sold, sum(amount) filter (is_log) / 1000 as blur,
                sum(if(is_log, -n, n)) as left_out, max(largest) as largest,
                bool_or(coalesce(changes >= {least}, true)) as is_renewed
            from weighted where item = 'all' and source != 'mean' group by all
        ),
        stakes as (
            select index_id, month_no // 12 as sold, max(price) as price
            from (
                select index_id, month_no, largest as price from parts
                where n < {least} or largest > amount / 2
                union all select index_id, month_no, moved from parts
                where changes between 1 and {least} - 1
                union all select index_id, month_no, amount from {thin_cells}
                union all select index_id, sold * 12, largest from years
                where left_out between 1 and {least} - 1
            )
            group by all
        )
        select
            index_id, year,
            not has_weights_from_prices or coalesce(price <= blur, true) as is_shown,
            coalesce(not is_renewed, false) and is_as_released as is_kept
        from (
            select
                *, greatest(year - 1, min(year) over (partition by index_id)) as sold
            from (select distinct index_id, year from {index_weights})
        )
        inner join {rules} using (index_id)
        left join years using (index_id, sold)
        left join stakes using (index_id, sold)
    """,
    "points": f"""
        with headlines as (
            select
                index_id, sum(observations) as in_index,
                list(period) filter (status != 'modelled' and observations < {{least}})
                    as thin_periods
            from {{index_values}} where segment = 'all' group by all
        ),
        series as (
            select index_id, segment, bool_or(observations between 1 and {{least}} - 1) as has_few
            from {{index_values}} group by all
        ),
        points as (
            select
                own.*, rules.* exclude (index_id, definition, groupings),
                year(period_start) * 12 + month(period_start) - 1 as month_no,
                (base_period in (period, left(period, 4)) and index_value is not null) is true
                    as is_base,
                status in ('carried', 'imputed') as is_borrowed,
                in_index,
                -- A zone is its headline times a smooth path. Where no number explains the prices,
                -- a kink in that path would give a lone one.
                is_zone and (
                    coalesce(list_contains(thin_periods, period), false)
                    or follows_each_price and has_few
                ) as is_telling,
                totals.is_held as has_late_sales, logs.is_shown as shows_logs,
                logs.changes between 1 and {{least}} - 1 is true as has_late_logs, logs.n as used,
                coalesce(logs.changes, logs.n) >= {{least}} as is_renewed,
                logs.changes >= {{least}} is true as is_revised,
                means.is_shown as shows_mean
            from {{index_values}} as own
            inner join {{rules}} as rules using (index_id)
            inner join (select index_id, segment, base_period, is_zone from {{index_series}})
                using (index_id, segment)
            inner join series using (index_id, segment)
            left join headlines using (index_id)
            {_verdicts("total", "totals")} {_verdicts("log", "logs")} {_verdicts("mean", "means")}
        )
        select
            own.*,
            own.index_value is not null and not own.is_panel and coalesce(case
                when own.status = 'modelled' then own.in_index < {{least}} or own.is_telling
                when own.is_borrowed or own.status = 'combined' then false
                when own.is_mean then own.status = 'widened' or not own.shows_mean
                    or own.observations < {{least}}
                else own.observations < {{least}}
            end, false) as is_thin,
            own.index_value is not null and own.is_composite and own.min_observations < {{least}}
            and (
                coalesce(own.is_final and last.is_withheld, false) or exists (
                    from (from {{thin_cells}} where end_no is not null) as thin
                    where (thin.index_id, thin.segment) = (own.index_id, own.segment)
                        and own.month_no >= thin.month_no and own.month_no < thin.end_no
                )
            ) as has_thin_cell,
            coalesce(own.is_final and last.is_final, false) as is_frozen, last as released
        from points as own {_last("index_values")}
    """,
}

# A value rests on its base and its window too, and a borrowed one on the value that it repeats.
# A year whose mean is 100 would give one blank period away.
_FLAGS = f"""
    with reached as (
        select
            *,
            index_value is not null and (
                has_thin_cell
                or coalesce(bool_or(is_thin) over own_window, false)
                or coalesce(bool_or(is_base and is_thin) over ({_WHOLE}), false)
                or coalesce(
                    bool_or(is_base and has_thin_cell) over ({_WHOLE})
                    and (is_base or method in ('median', 'stock_weighted')), false
                )
            ) as is_reached,
            bool_or(is_base and has_late_logs and not is_frozen) over ({_WHOLE}) as has_late_base,
            coalesce(bool_or(is_base and is_renewed) over ({_WHOLE}), false) as has_new_base,
            coalesce(bool_or(has_late_logs) over own_window, false) as has_late_window,
            coalesce(bool_or(is_renewed) over own_window, false) as has_new_window,
            coalesce(bool_or(is_revised) over own_window, false)
            or coalesce(bool_or(is_base and is_revised) over ({_WHOLE}), false) as has_moved
        from {{points}}
        window own_window as ({_BACK} rows window_periods - 1 preceding)
    ),
    late as (
        select
            *,
            follows_each_price and index_value is not null and is_as_released
            and not is_frozen as may_hold,
            may_hold and (has_late_window or has_late_base) and not has_new_window as is_own_late,
            may_hold and has_late_base and not has_new_base as keeps_base,
            -- The headline's revision, less this segment's, would give a held neighbour's.
            may_hold and not is_mean and segment != 'all' and (has_moved or released.is_withheld)
            and bool_or(is_own_late) over (partition by index_id, period) as exposes_late
        from reached
    ),
    inherited as (
        select
            *,
            is_borrowed and last_value(if(is_borrowed, null, is_own_late) ignore nulls)
                over ({_BACK}) is true as repeats_late,
            is_own_late or (may_hold and repeats_late) as is_late,
            is_borrowed and (
                last_value(if(is_borrowed, null, is_reached) ignore nulls) over ({_BACK})
                or status = 'imputed' and bool_or(segment = 'all' and is_reached)
                    over (partition by index_id, period)
            ) is true as repeats_thin,
            -- While the base stays as it was released, so does the scale of every new value.
            if(keeps_base, avg(released.index_value / index_value) filter (
                not is_base and not has_late_window and not has_new_window
            ) over ({_WHOLE}), null) as scale
        from late
    )
    select
        * replace ((
            is_reached or repeats_thin or exposes_late
            or (is_mean and has_late_window and has_new_window and index_value is not null)
            or (is_late and (released.is_withheld or (repeats_late and released.as_of is null)))
            -- What was released is on another base.
            or (is_late and has_new_base and released.index_value is not null)
        ) is true as is_withheld),
        is_late and released.index_value is not null as is_held,
        released.index_value is not null and (
            is_held
            or has_late_sales and method != 'repeat_sales' and is_as_released and not has_new_base
        ) is true as holds_money
    from inherited
"""

_OWN_FIGURES = ", ".join(
    f"if(is_withheld, null, decimals(if(is_held, released.{name}, {name} * coalesce(scale, 1)), 2))"
    f" as {name}"
    for name in ("index_value", "ci_low", "ci_high", "index_value_real")
)
_ANCHORED = f"""
    select
        * replace (
            {_OWN_FIGURES},
            if(is_withheld, null, decimals(if(is_held, released.standard_error, standard_error), 4))
                as standard_error
        ),
        is_withheld or is_held or scale is not null as is_altered,
        bool_or(is_altered) over ({_SERIES}) as is_series_altered,
        -- A moving mean of cells, less the last, leaves the few deals that entered it.
        pools_cells and index_id in (select index_id from {{thin_cells}}) as hides_money,
        coalesce(bool_and(shows_logs is true) filter (is_base) over ({_SERIES}), false)
            and (is_as_released or not has_late_base) as shows_price,
        avg(released.average_price / released.index_value) filter (is_base) over ({_SERIES})
            as released_point_price,
        min(coalesce(released.held_since, released.as_of)) filter (is_base) over ({_SERIES})
            as base_held_since
    from {{flags}}
"""


def _change(name: str, lag: str) -> str:
    before = f"lag({{}}, {lag}) over ({_BACK})"
    is_plain = f"not is_altered and {before.format('is_altered')} is not true"
    return f"""
        decimals(case
            when {is_plain} then {name}_pct
            when {name}_pct is not null
                then 100 * (index_value / {before.format("index_value")} - 1)
        end, 2) as {name}_pct,
        if({is_plain}, decimals({name}_standard_error, 4), null) as {name}_standard_error
    """


_TABLES = {
    "index_values": f"""
        select
            {_KEY}, period_start, period_end, index_value,
            three_figures(case
                when not is_withheld and not hides_money
                    then if(holds_money, released.level, level)
            end) as level,
            standard_error, ci_low, ci_high, fives(observations) as observations,
            if(is_withheld, 'suppressed', status) as status, is_provisional,
            case
                when is_withheld then 'Withheld: it rests on too few records, or would reveal some.'
                when is_held
                    then concat_ws(' ', note, 'As last released: few records have changed.')
                when scale is not null then concat_ws(' ', note, 'Its base is as last released.')
                else note
            end as note,
            {_change("change", "1")}, {_change("change_year", "12 // months")},
            if(observations >= {{least}} and not is_altered and not follows_each_price
                and not is_series_altered, decimals(direct_value, 2), null) as direct_value,
            -- Seasonal factors come from every value of the series.
            if(is_series_altered, null, decimals(index_value_sa, 2)) as index_value_sa,
            index_value_real,
            if(not is_withheld and (years.is_shown or imputed_share in (0, 1)),
                decimals(imputed_share, 3), null) as imputed_share,
            three_figures(case
                when is_withheld or hides_money or not shows_price then null
                when holds_money or (has_late_base and index_value = released.index_value)
                    then released.average_price
                when has_late_base then index_value * released_point_price
                else average_price
            end) as average_price,
            is_final and not is_held and scale is null as is_final,
            if(is_withheld, null, quality) as quality,
            is_withheld,
            case
                when is_withheld then null
                when holds_money then coalesce(released.held_since, released.as_of)
                when scale is not null then base_held_since
            end as held_since
        from (select *, year(period_start) as year from {{anchored}})
        left join {{weight_years}} as years using (index_id, year)
    """,
    "index_annual": """
        with years as (
            select
                index_id, segment, year, own.is_provisional, own.change_pct, is_altered,
                case
                    when not is_altered then own.index_value
                    when not is_withheld and own.index_value is not null then mean
                end as value
            from {index_annual} as own
            inner join (
                select
                    index_id, segment, year(period_start) as year, avg(index_value) as mean,
                    bool_or(is_withheld) as is_withheld, bool_or(is_altered) as is_altered
                from {anchored} group by all
            ) using (index_id, segment, year)
        )
        select
            index_id, segment, year, decimals(value, 2) as index_value,
            decimals(if(
                is_altered or lag(is_altered) over back, 100 * (value / lag(value) over back - 1),
                change_pct
            ), 2) as change_pct,
            is_provisional
        from years window back as (partition by index_id, segment order by year)
    """,
    "sales_volumes": f"""
        select
            own.index_id, own.segment, own.period, fives(own.sales) as sales,
            three_figures(case
                when own.sales = 0 then 0
                when is_shown then if(is_held, last.sales_value, own.sales_value)
            end) as sales_value,
            three_figures(
                case when is_shown then if(is_held, last.mean_price, own.mean_price) end
            ) as mean_price,
            three_figures(case
                when own.sales >= {{least}}
                    then coalesce(if(is_held, last.median_price, null), own.median_price)
            end) as median_price,
            case
                when is_held and own.sales >= {{least}} and last.median_price is not null
                    then coalesce(last.held_since, last.as_of)
            end as held_since
        from {{sales_volumes}} as own {_verdicts("total", "totals")} {_last("sales_volumes")}
    """,
    "index_weights": f"""
        select
            own.index_id, own.year, own.stratum,
            decimals(case when is_shown then own.share when is_kept then last.share end, 3) as share
        from {{index_weights}} as own
        inner join {{weight_years}} using (index_id, year)
        {_last("index_weights", "stratum")}
    """,
    # A change runs from the last period with a value of its own, so both ends must be safe. The
    # parts of a mix add up to a mean of logarithms, and each variable's tells of its thin levels.
    "index_contributions": f"""
        with ends as (
            select
                {_KEY}, method, is_aggregated, month_no,
                status in ('suppressed', 'modelled', 'carried') as is_passed_over,
                not is_altered as shows_change,
                not is_altered and years.is_shown is not false and (
                    is_panel or (is_aggregated and not follows_each_price)
                    or shows_logs and not has_late_logs and status = 'ok'
                    and (used >= {MANY_RECORDS} or thin.month_no is null)
                ) is true as shows_parts
            from (select *, year(period_start) as year from {{anchored}})
            left join {{weight_years}} as years using (index_id, year)
            left join {{thin_cells}} as thin using (index_id, segment, month_no)
        ),
        spans as (
            select
                {_KEY}, method, is_aggregated,
                shows_change and lag(if(is_passed_over, null, shows_change) ignore nulls)
                    over ({_BACK}) is not false as shows_change,
                shows_parts and lag(if(is_passed_over, null, shows_parts) ignore nulls)
                    over ({_BACK}) is not false as shows_parts
            from ends
        )
        select
            {_KEY}, factor,
            if(if(factor = 'price', shows_change, shows_parts), decimals(log_change, 3), null)
                as log_change
        from {{index_contributions}} inner join spans using ({_KEY})
    """,
    # Whatever sums up a whole series is given only if all of it is.
    "whole_series": "select distinct index_id, segment from {anchored} where not is_series_altered",
    "index_comparisons": """
        select * replace (
            decimals(mean_absolute_gap, 4) as mean_absolute_gap,
            decimals(change_correlation, 2) as change_correlation
        )
        from {index_comparisons} semi join {whole_series} using (index_id, segment)
    """,
    "benchmark_values": """
        select * replace (decimals(value, 2) as value)
        from {benchmark_values} semi join {whole_series} using (index_id, segment)
    """,
    # From what the public was shown then to what it is shown now.
    "index_revisions": f"""
        with revised as (
            select
                own.index_id, own.segment, own.period, own.previous_as_of, own.was_provisional,
                decimals(last.index_value, 2) as previous_value, now.index_value,
                (decimals(own.previous_value, 2), decimals(own.index_value, 2))
                    = (decimals(last.index_value, 2), now.index_value) as is_plain,
                own.revision_pct
            from {{index_revisions}} as own
            left join {{index_values}} as now using ({_KEY})
            {_last("index_values")}
        )
        select
            {_KEY}, previous_value, index_value,
            decimals(case
                when is_plain then revision_pct
                when revision_pct is not null then 100 * (index_value / previous_value - 1)
            end, 2) as revision_pct,
            previous_as_of, was_provisional
        from revised where previous_value is distinct from index_value
    """,
    "panel_estimates": """
        select * replace (
            three_figures(value_per_sqm) as value_per_sqm,
            three_figures(rent_per_sqm) as rent_per_sqm,
            three_figures(market_value) as market_value,
            three_figures(monthly_rent) as monthly_rent,
            decimals(net_initial_yield, 4) as net_initial_yield,
            decimals(gross_yield, 4) as gross_yield, fives(valuers) as valuers
        )
        from {panel_estimates}
    """,
}


def protect_figures(work: Workspace) -> None:
    work.make("listed_values", "from {index_values} limit 0")
    work.make_all(_JUDGED | {"flags": _FLAGS, "anchored": _ANCHORED} | _TABLES)
    work.make("index_values", "from {listed_values} union all by name from {index_values}")
