select
    {{ about(index_id='released.index_id', period='max(released.period)') }},
    'Index ' || released.index_id || ': ' || count(*) || ' suspended values from '
    || min(released.period) || ' are frozen, and stay as released. To withdraw them, restate the '
    || 'index.' as message
from {{ ref('int_values_released') }} as released
inner join {{ ref('int_values_computed') }} as computed
    on
        released.index_id = computed.index_id
        and released.segment_key = computed.segment_key
        and released.period_no = computed.period_no
where released.is_frozen and released.index_value is not null and computed.is_suspended
group by released.index_id
