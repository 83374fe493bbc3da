-- One row per profile that stage 3 classifies: by the leases of the same property, else, for a
-- unit, of the same building or project. The leases must all agree.
with profiles as (
    select * from {{ ref('int_profiles_mapped') }}
),

records as (
    select * from {{ ref('int_records_checked') }}
),

doubtful as (
    select * from profiles
    where has_subtypes and category is null
),

leases as (
    select distinct
        profiles.market_key,
        records.property_id,
        profiles.community,
        profiles.building,
        profiles.project,
        profiles.category
    from records
    inner join profiles on records.profile_key = profiles.profile_key
    where
        profiles.has_subtypes
        and profiles.deal = 'rent'
        and profiles.category is not null
        -- A lease that wasn't known on `as_of` must not classify a sale of that day's build.
        and records.exclusion is null
),

{% set links = {
    'property': ['market_key', 'property_id'],
    'building': ['market_key', 'community', 'building'],
    'project': ['market_key', 'project']
} %}

{% for link, keys in links.items() %}
    by_{{ link }} as (
        select
            {{ keys | join(', ') }},
            case when min(category) = max(category) then min(category) end as category
        from leases
        group by {{ keys | join(', ') }}
    ),
{% endfor %}

answers as (
    {% for link, keys in links.items() %}
        select
            doubtful.profile_key,
            {{ loop.index }} as closeness,
            linked.category
        from doubtful
        inner join by_{{ link }} as linked
            on
                {% for key in keys %}
                    doubtful.{{ key }}
                    {{ "is not distinct from" if key == 'community' else "=" }} linked.{{ key }}
                    and
                {% endfor %}
                (
                    {{ link == 'property' }}
                    or coalesce(lower(doubtful.property_type), 'unit') = 'unit'
                )
        {{ "union all" if not loop.last }}
    {% endfor %}
),

-- Leases that disagree are real doubt, which a wider link can't settle.
closest as (
    select * from answers
    qualify row_number() over (partition by profile_key order by closeness) = 1
)

select
    profile_key,
    category
from closest
where category is not null
