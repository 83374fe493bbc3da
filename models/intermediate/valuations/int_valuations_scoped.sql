-- One row per panel or appraisal index and row of its input, with the first reason so far for
-- which the index leaves it out.
with indices as (
    select * from {{ ref('stg_definitions__indices') }}
),

valuations as (
    select * from {{ ref('int_valuations_screened') }}
),

profile_values as (
    select * from {{ ref('int_valuation_values') }}
),

filters as (
    select * from {{ ref('int_valuation_filters') }}
),

ranges as (
    select
        numbers.index_key,
        numbers.field,
        numbers.min_value,
        numbers.max_value,
        fields.attribute_position
    from {{ ref('stg_definitions__numbers') }} as numbers
    inner join {{ ref('stg_definitions__valuation_fields') }} as fields
        on numbers.field = fields.field and fields.kind = 'number'
    where numbers.role = 'range'
),

refused_values as (
    select
        filters.index_key,
        profile_values.profile_key,
        profile_values.field || ' is ' || coalesce(profile_values.value, 'blank') as detail
    from profile_values
    inner join filters
        on profile_values.input = filters.input and profile_values.field = filters.field
    group by
        filters.index_key, profile_values.profile_key, profile_values.field, profile_values.value
    having coalesce(
        bool_or(
            case when profile_values.value_key = filters.match_key then filters.is_excluded end
        ),
        bool_or(not filters.is_excluded)
    )
),

refused_profiles as (
    select
        index_key,
        profile_key,
        min(detail) as detail
    from refused_values
    group by index_key, profile_key
),

bounded as (
    select
        ranges.*,
        valuations.valuation_key,
        case
            when ranges.field = 'date' then {{ days_since_1970('valuations.last_date') }}
            else valuations.numbers[ranges.attribute_position]
        end as number
    from ranges
    inner join indices on ranges.index_key = indices.index_key
    inner join valuations on indices.input = valuations.input
),

refused_numbers as (
    select
        index_key,
        valuation_key,
        min(case when number is null then field end) as lacking_field,
        min(field) as field
    from bounded
    where number is null or number < min_value or number > max_value
    group by index_key, valuation_key
),

joined as (
    select
        indices.index_key,
        valuations.valuation_key,
        valued.profile_key,
        {{ period_no('valued.last_date', 'indices.period_months') }} as period_no,
        indices.start_period_no,
        valuations.exclusion,
        valuations.exclusion_detail,
        refused_profiles.detail as refusal,
        refused_numbers.lacking_field,
        refused_numbers.field as bounded_field
    from indices
    inner join valuations on indices.input = valuations.input
    inner join valuations as valued on valuations.valued_key = valued.valuation_key
    left join refused_profiles
        on
            indices.index_key = refused_profiles.index_key
            and valued.profile_key = refused_profiles.profile_key
    left join refused_numbers
        on
            indices.index_key = refused_numbers.index_key
            and valued.valuation_key = refused_numbers.valuation_key
)

select
    index_key,
    valuation_key,
    profile_key,
    period_no,
    case
        when exclusion is not null then exclusion
        when refusal is not null or period_no < start_period_no then 'out_of_scope'
        when lacking_field is not null then 'incomplete'
        when bounded_field is not null then 'out_of_scope'
    end as reason,
    coalesce(
        exclusion_detail,
        refusal,
        case when period_no < start_period_no then 'dated before the index starts' end,
        'lacks ' || lacking_field || ', which where bounds',
        bounded_field || ' is outside its range under where'
    ) as detail
from joined
