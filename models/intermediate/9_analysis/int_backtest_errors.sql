-- One row per backtested series: how far its training variant misses the held-out records.
-- Every method gets the same task: to carry an earlier price, from the training records, forward
-- to a held-out one. That is the property's own if the segment has enough resales, else its like's.
{% set fewest_resales = 30 %}
{% set fewest_months_apart = 6 %}
{% set area_band = 0.1 %}
{% set keys = ['index_key', 'segment', 'is_resale'] %}

with variants as (
    select * from {{ ref('stg_definitions__variants') }}
    where role = 'training'
),

estimates as (
    select * from {{ ref('int_estimates') }}
    where index_value is not null and index_key in (select variants.index_key from variants)
),

-- Untrimmed, so that indices with different trims are scored on the same records.
observations as not materialized (
    select
        observations.index_key,
        segments.segment,
        observations.period_no,
        observations.period_no
        - cast(ceil({{ fewest_months_apart }} / variants.period_months) as integer)
            as latest_earlier_no,
        ln(observations.price) as log_price,
        withheld.exclusion is not null as is_held_out,
        records.property_id,
        {{ fingerprint([
            'profiles.market', 'profiles.region', 'profiles.city', 'profiles.community',
            'profiles.building', 'profiles.category', 'profiles.subtype', 'profiles.deal',
            'floor(ln(observations.area_sqm) / ' ~ area_band ~ ')'
        ]) }} as like_key
    from {{ ref('int_observations_measured') }} as observations
    inner join variants on observations.index_key = variants.index_key
    inner join {{ ref('int_records_screened') }} as records
        on observations.record_key = records.record_key
    inner join {{ ref('int_profiles_cleansed') }} as profiles
        on observations.profile_key = profiles.profile_key
    inner join {{ ref('int_cell_segments') }} as segments
        on observations.index_key = segments.index_key and observations.cell_key = segments.cell_key
    left join {{ ref('int_observations_withheld') }} as withheld
        on
            observations.index_key = withheld.index_key
            and observations.record_key = withheld.record_key
    where observations.exclusion is null
),

keyed as (
    select
        observations.*,
        kinds.is_resale,
        case
            when kinds.is_resale then {{ fingerprint(['observations.property_id']) }}
            else observations.like_key
        end as match_key
    from observations
    cross join (values (true), (false)) as kinds (is_resale)
    where observations.property_id is not null or not kinds.is_resale
),

earlier as (
    select
        {{ keys | join(', ') }},
        match_key,
        period_no,
        {{ exact_mean('log_price') }} as log_price
    from keyed
    where not is_held_out
    group by {{ keys | join(', ') }}, match_key, period_no
),

pairs as (
    select
        {% for key in keys %}
            held_out.{{ key }},
        {% endfor %}
        held_out.period_no,
        earlier.period_no as earlier_period_no,
        held_out.log_price - earlier.log_price as log_change,
        count(*) filter (where held_out.is_resale) over (
            partition by held_out.index_key, held_out.segment
        ) as resale_count
    from (
        select * from keyed
        where is_held_out
    ) as held_out
    {{ join_latest() }} earlier
        on
            held_out.match_key = earlier.match_key
            {% for key in keys %}
                and held_out.{{ key }} = earlier.{{ key }}
            {% endfor %}
            and held_out.latest_earlier_no >= earlier.period_no
)

select
    variants.main_key as index_key,
    pairs.segment,
    pairs.is_resale,
    count(*) as pair_count,
    count(at_sale.index_value / before_sale.index_value) as scored_count,
    median(abs(pairs.log_change - ln(at_sale.index_value / before_sale.index_value))) as value
from pairs
inner join variants on pairs.index_key = variants.index_key
left join estimates as at_sale
    on
        pairs.index_key = at_sale.index_key
        and pairs.segment = at_sale.segment
        and pairs.period_no = at_sale.period_no
left join estimates as before_sale
    on
        pairs.index_key = before_sale.index_key
        and pairs.segment = before_sale.segment
        and pairs.earlier_period_no = before_sale.period_no
where
    {{ any_variant("role = 'training'") }}
    and pairs.is_resale = (pairs.resale_count >= {{ fewest_resales }})
group by variants.main_key, pairs.segment, pairs.is_resale
