"""Judge each sum of prices: whether it is shown, and whether it stays as last released.

A *part* is the records of a period that are in the same segments of every index. Whatever a reader
adds or subtracts, the result is made of whole parts. So a sum is safe if none of its parts is
small, or if its rounding hides any deal of those that are.

Headlines come first (tier 0), then the first grouping under `by` (tier 1), then the rest (tier 2).
A sum is judged by the coarser parts that its own tier and the earlier ones make.

A sum has one of three sources. `total` is that of `sales_volumes`, and `mean` that behind an index
of plain means: these two can be subtracted from each other. `log` is the sum of the logarithms of
the used prices, which average prices and contributions reveal.
"""

from property_indices.publishing.disclosure.workspace import Workspace

# Thousandths of a logarithm, times this many records, leave a price uncertain by a quarter.
MANY_RECORDS = 500

_ITEM = "source, index_id, item, period"
_IS_FEW = "between 1 and {least} - 1"

_QUERIES = {
    "cell_segments": """
        select index_id, index_key, cell_key, grouping_no, segment_key, published.segment
        from {int_cell_segments}
        inner join {rules} using (index_key)
        inner join {int_series_computed} using (index_id, segment)
        inner join {int_series_published} as published using (index_id, segment_key)
        where (index_id, published.segment) in (select (index_id, segment) from {open_segments})
    """,
    "sources": """
        select index_id, months, source, if(source = 'total', 'sales', 'used') as kind,
            source = 'log' as is_log, cast(row_number() over () as integer) as source_no
        from {rules}, (values ('total'), ('mean'), ('log')) as sources (source)
        where source != 'mean' or is_mean
    """,
    # Indices that share records put the same grouping first: that of the earliest of them.
    "places": """
        with places as (
            select distinct index_id, index_key, part_key, segment_key, grouping_no, groupings
            from (select distinct index_id, part_key, cell_key from {int_price_tallies})
            inner join {cell_segments} using (index_id, cell_key)
            inner join {rules} using (index_id, index_key)
        ),
        ranked as (
            select *, min((index_key, groupings[1])) filter (grouping_no > 0)
                over (partition by part_key) as earliest
            from places
        )
        select
            index_id, part_key, segment_key as item,
            case
                when grouping_no = 0 then 0
                when groupings[grouping_no] = (min(earliest) over (partition by index_id))[2] then 1
                else 2
            end as own_tier
        from ranked
    """,
    # Each sum with its parts, in its own tier and the later ones. A part is named for its
    # segments, which outlast a build's keys, and so is the same in tiers that don't split it.
    "contents": """
        with parts as (
            select
                part_key, tier,
                '#' || md5(cast(list_sort(list(distinct [index_id, item])) as text)) as part
            from {places} inner join (values (0), (1), (2)) as tiers (tier) on own_tier <= tier
            group by part_key, tier
        )
        select source, is_log, index_id, item, own_tier, part_key, tier, part
        from {places}
        inner join parts using (part_key)
        inner join {sources} using (index_id)
        where own_tier <= tier
    """,
    # An item is a segment or a part, in one source and index. The large tables know it by number.
    # `part_no` is the same in all the sources and indices that can be subtracted from each other.
    "items": """
        select
            *, cast(row_number() over () as integer) as item_no,
            if(item in (select part from {contents}),
                cast(dense_rank() over (order by is_log, item) as integer), null) as part_no
        from (
            select source, index_id, unnest([item, part]) as item from {contents}
            union select source, index_id, item from {last_tallies}
        )
        inner join {sources} using (source, index_id)
    """,
    "holds": """
        select distinct
            own.item_no, own.months, own_tier, tier, parts.part_no, parts.item_no as own_part_no
        from {contents} as contents
        inner join {items} as own using (source, index_id, item)
        inner join {items} as parts on (parts.source_no, parts.item) = (own.source_no, part)
    """,
    "periods": """
        select source_no, period, cast(period_no * months as integer) as month_no,
            period <= latest as is_old
        from (
            select distinct kind, index_id, period, period_no
            from {int_price_tallies} semi join {places} using (index_id, part_key)
        )
        inner join {sources} using (kind, index_id)
        left join (
            select source, index_id, max(period) as latest from {last_tallies} group by all
        ) using (source, index_id)
    """,
    "tallies": """
        with members as (
            select item_no, kind, index_id, months, part_key
            from (
                select distinct source, index_id, unnest([item, part]) as item, part_key
                from {contents}
            )
            inner join {items} using (source, index_id, item)
        )
        select
            item_no, month_no, bucket, max(largest) as largest,
            cast(sum(n) as bigint) as n, sum(amount) as amount,
            max(old_n) as old_n, max(old_amount) as old_amount
        from (
            select
                item_no, cast(period_no * months as integer) as month_no, bucket,
                record_count as n, price_sum as amount, largest_price as largest
            from {int_price_tallies} inner join members using (kind, index_id, part_key)
            union all by name
            select item_no, month_no, bucket, n as old_n, amount as old_amount
            from {last_tallies}
            inner join {items} using (source, index_id, item)
            inner join {periods} using (source_no, period)
        )
        group by all
    """,
    # `changes` is at least the prices that came, or went, since the item was last renewed. It is
    # null in a new period. With no buckets, a like count hides few changes only if the sum is near.
    "amounts": """
        with buckets as (
            select
                item_no, month_no, bucket, largest, old_n, coalesce(n, 0) as n,
                coalesce(amount, 0) as amount, coalesce(n, 0) - coalesce(old_n, 0) as gain,
                coalesce(amount, 0) - coalesce(old_amount, 0) as moved
            from {tallies}
        ),
        totals as (
            select
                item_no, month_no, cast(sum(n) as bigint) as n, sum(amount) as amount,
                max(largest) as largest, abs(cast(sum(moved) as double)) as moved,
                case
                    when count(old_n) = 0 then null
                    when count(bucket) = count(*) then (sum(abs(gain)) + abs(sum(gain))) // 2
                        + count_if(gain = 0 and moved != 0)
                    when sum(gain) != 0 then abs(sum(gain))
                    when abs(sum(moved)) > {least} * max(largest) then {least}
                    else cast(abs(sum(moved)) > 1e-9 * sum(amount) as integer)
                end as changes
            from buckets group by all
        )
        select
            totals.* replace (cast(coalesce(changes, if(is_old, n, null)) as bigint) as changes),
            part_no, months, is_log
        from totals
        inner join {items} using (item_no)
        inner join {periods} using (source_no, month_no)
    """,
    # Two indices may differ within a part, as by a range under `where`. Then only one of them, and
    # those that agree with it, have the part whole. Frequencies are compared over the longest.
    "partial": """
        with parts as not materialized (
            select *, month_no // longest as block_no
            from {amounts}
            inner join (select part_no, max(months) as longest from {amounts} group by all)
                using (part_no)
        ),
        blocks as (
            select part_no, block_no, item_no, cast(sum(n) as bigint) as n, sum(amount) as amount
            from parts group by all
        ),
        disputed as (
            select part_no, block_no from blocks group by all
            having min(n) != max(n) or min(amount) != max(amount)
        ),
        lesser as (
            select item_no, block_no
            from blocks
            semi join disputed using (part_no, block_no)
            inner join {items} using (item_no, part_no)
            window ranked as (
                partition by part_no, block_no order by source = 'mean' desc, n desc, amount desc
            )
            qualify n != first(n) over ranked or amount != first(amount) over ranked
        )
        select item_no, month_no, largest from parts semi join lesser using (item_no, block_no)
    """,
    "whole": """
        from {amounts} anti join {partial} using (item_no, month_no) where part_no is not null
    """,
    # `blur` is the least that rounding hides. A blank stays blank until enough records change,
    # since the last release's headline, less the rest, would give away its neighbour.
    "sums": f"""
        select
            {_ITEM}, item_no, own_tier, month_no, n, amount, largest, moved, changes,
            case source
                when 'total' then least(step(amount), n * step(amount / greatest(n, 1)))
                when 'mean' then amount * 1e-4
                else if(n >= {MANY_RECORDS}, cast('inf' as double), 0)
            end as blur,
            coalesce(
                changes < {{least}} and (last.is_shown or last.least = {{least}}), false
            ) as is_kept,
            coalesce(last.is_shown, false) as was_shown
        from {{amounts}}
        inner join (select distinct item_no, own_tier from {{holds}}) using (item_no)
        inner join {{items}} using (item_no)
        inner join {{periods}} using (source_no, month_no)
        left join {{last_verdicts}} as last using ({_ITEM})
    """,
    # Each small part with the price that is at stake: one of few records, one that is most of the
    # sum, or one of few changes.
    "risks": f"""
        with small as (
            select
                part_no, month_no, months,
                max(greatest(
                    if(n {_IS_FEW} or (not is_log and largest > amount / 2), largest, null),
                    if(changes {_IS_FEW}, moved, null)
                )) as price
            from {{whole}} group by all having price is not null
        )
        from small inner join (select distinct part_no, tier from {{holds}}) using (part_no)
        union all by name
        select tier, part_no, month_no, months, if(was_shown, moved, largest) as price
        from {{sums}}
        inner join {{holds}} as holds using (item_no)
        where is_kept and (changes > 0 or not was_shown)
            and (own_part_no, month_no) in (select (item_no, month_no) from {{whole}})
    """,
}

# The sums of one tier are judged, and then leave their risks to the later ones.
_TIER = {
    # The largest price at stake in each sum, among the parts of each tier.
    "stakes": """
        with holds as (from {holds} where own_tier = {tier})
        select item_no, month_no, tier, max(price) as price
        from (
            select
                item_no, tier, price, holds.months * unnest(range(
                    month_no // holds.months, (month_no + risks.months - 1) // holds.months + 1
                )) as month_no
            from {risks} as risks inner join holds using (tier, part_no)
            union all
            select holds.item_no, tier, largest, month_no
            from {partial} as partial inner join holds on partial.item_no = own_part_no
        )
        group by all
    """,
    "judged": """
        select
            sums.*,
            n >= {least} and if(is_kept, was_shown, coalesce(price <= blur, true)) as is_shown,
            is_kept and changes > 0 as is_held
        from {sums} as sums
        left join (from {stakes} where tier = {tier}) using (item_no, month_no)
        where own_tier = {tier}
    """,
    # Where a sum is shown in spite of a later tier's small part, all the rest of it is as risky.
    "risks": """
        from {risks} where tier > {tier}
        union all by name
        select tier, part_no, month_no, months, price
        from {judged}
        inner join {stakes} using (item_no, month_no)
        inner join {holds} using (item_no, tier)
        where tier > {tier} and is_shown and price > blur
    """,
}
_VERDICTS = """
    select verdicts.*, segment
    from ({judged_0} union all {judged_1} union all {judged_2}) as verdicts
    inner join (select distinct index_id, segment_key as item, segment from {cell_segments})
        using (index_id, item)
"""
_REMEMBERED = {
    "next_verdicts": f"select {_ITEM}, is_shown, {{least}} as least from {{verdicts}}",
    # An item that waits for more changes keeps the tallies of its last renewal.
    "next_tallies": f"""
        with chosen as (
            select
                item_no, month_no, bucket,
                if(changes {_IS_FEW}, old_n, tallies.n) as n,
                if(changes {_IS_FEW}, old_amount, tallies.amount) as amount
            from {{tallies}} as tallies inner join {{amounts}} using (item_no, month_no)
        )
        select {_ITEM}, bucket, n, amount
        from chosen
        inner join {{items}} using (item_no)
        inner join {{periods}} using (source_no, month_no)
        where n is not null
    """,
}


def judge_amounts(work: Workspace) -> None:
    """Makes `verdicts`, with one row per source, series and period that has records."""
    work.make_all(_QUERIES)
    for tier in "012":
        work.names["tier"] = tier
        work.make_all(_TIER)
        work.names[f"judged_{tier}"] = f"from {work.names['judged']}"
    work.make("verdicts", _VERDICTS)
    if work.build.settings.publish:
        work.make_all(_REMEMBERED)
