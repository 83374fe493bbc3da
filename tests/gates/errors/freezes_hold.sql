-- New values need a link to the frozen ones and their unit, a new base year needs values, and no
-- frozen value may move.
select
    'Index ' || index_id || ', segment ' || segment || ': no frozen period has a direct estimate '
    || 'both in the last release and now, so ' || min(period) || ' can''t be linked on. That needs '
    || 'a restatement: bring back the earlier input, or build with the var restate: {'
    || index_id || ': the reason} (--restate ''' || index_id || '=REASON'').' as message
from {{ ref('int_values_published') }}
where lacks_link and index_value is not null
group by index_id, segment
union all
select
    'Index ' || released.index_id || ', segment ' || released.segment || ': ' || released.period
    || ' is frozen, but has moved. This is a fault in property_indices: please report it.'
        as message
from {{ ref('int_values_released') }} as released
left join {{ ref('int_values_published') }} as index_values
    on
        released.index_id = index_values.index_id
        and released.segment = index_values.segment
        and released.period = index_values.period
where
    released.is_frozen
    and (
        index_values.period is null
        or released.index_value * index_values.rescale is distinct from index_values.index_value
    )
union all
-- `price` stands for a currency that the input doesn't state, which may well be the same one.
select distinct
    'Index ' || released.index_id || ' has frozen levels in ' || released.unit || ', and is now in '
    || series.unit || '. That needs a restatement: bring back the earlier input, or build with the '
    || 'var restate: {' || released.index_id || ': the reason} (--restate '''
    || released.index_id || '=REASON'').' as message
from {{ ref('int_release_links') }} as links
inner join {{ source('loaded', 'released_series') }} as released
    on
        links.as_of = released.as_of
        and links.index_id = released.index_id
        and links.segment = released.segment
inner join {{ ref('int_series_published') }} as series
    on links.index_id = series.index_id and links.segment_key = series.segment_key
where
    links.has_frozen_value
    and released.unit != series.unit
    and 'price' not in (split_part(released.unit, ' per ', 1), split_part(series.unit, ' per ', 1))
union all
select
    'Index ' || indices.index_id || ' has frozen values, and none at all in its new base year, '
    || indices.base_year || '. Choose a year that it covers.' as message
from {{ source('loaded', 'indices') }} as indices
inner join {{ source('loaded', 'released_indices') }} as released
    on indices.index_id = released.index_id
inner join {{ ref('int_release_links') }} as links on indices.index_id = links.index_id
left join {{ ref('int_values_linked') }} as rescaled
    on
        links.index_id = rescaled.index_id
        and links.segment_key = rescaled.segment_key
        and rescaled.new_base is not null
where
    released.is_rereferenced and links.segment = 'all' and links.has_frozen_value
    and not links.is_before and rescaled.index_id is null
