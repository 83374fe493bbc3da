-- The index's change is the factor `price` where a method explains the mix, and else their sum.
with indices as (
    select * from {{ ref('int_indices_published') }}
    where is_aggregated or method in {{ text_list(methods_with('contributions')) }}
),

valued as (
    select * from {{ ref('int_values_estimated') }}
    where index_value is not null and (status != 'modelled' or index_key in (
        select indices.index_key from indices
        where indices.is_aggregated
    ))
),

changes as (
    select
        indices.index_id,
        indices.explains_mix and not indices.is_aggregated as explains_mix,
        valued.segment,
        {{ period_label('valued.period_no', 'indices.period_months') }} as period,
        ln(valued.index_value / lag(valued.index_value) over series) as index_change
    from valued
    inner join indices on valued.index_key = indices.index_key
    window series as (partition by valued.index_key, valued.segment order by valued.period_no)
),

parts as (
    select
        index_id,
        segment,
        period,
        sum(log_change) as total,
        sum(case when factor = 'price' then log_change end) as price
    from {{ ref('index_contributions') }}
    group by index_id, segment, period
)

select
    'Index ' || changes.index_id || ', segment ' || changes.segment || ': the contributions of '
    || changes.period || ' do not add up. This is a fault in property_indices: please report it.'
        as message
from changes
left join parts
    on
        changes.index_id = parts.index_id
        and changes.segment = parts.segment
        and changes.period = parts.period
where
    changes.index_change is not null
    and not coalesce(abs(
        case when changes.explains_mix then parts.price else parts.total end - changes.index_change
    ) < 1e-8, false)
