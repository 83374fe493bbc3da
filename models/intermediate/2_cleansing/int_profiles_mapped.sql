-- One row per profile, in standard words, so that one thing is one level in a regression. Each
-- value gets one spelling, communities and rooms get their official names, and stages 1 and 2 of
-- the cleansing look up procedures and subtypes.
with given as (
    select * from {{ ref('int_profiles') }}
),

written as (
    {% for name in profile_columns() %}
        select
            '{{ name }}' as field,
            {{ name }} as spelling,
            {{ tidy(name) }} as tidy_spelling,
            sum(record_count) as record_count
        from given
        where {{ name }} is not null
        group by {{ name }}
        {{ "union all" if not loop.last }}
    {% endfor %}
),

counted as (
    select
        *,
        sum(record_count) over (partition by field, tidy_spelling) as use_count
    from written
),

-- The most used wins, then one that isn't all capitals or all small letters.
spellings as (
    select
        field,
        spelling,
        first_value(tidy_spelling) over (
            partition by field, {{ caseless('tidy_spelling') }}
            order by {{ best_spelling_first('tidy_spelling', 'use_count') }}
        ) as value
    from counted
),

profiles as (
    select
        given.profile_key,
        given.record_count,
        {% for name in profile_columns() %}
            {{ name }}_spellings.value as {{ name }},
        {% endfor %}
        coalesce({{ caseless('market_spellings.value') }}, '') as market_key,
        given.arms_length,
        given.labels,
        given.property_id,
        given.latitude,
        given.longitude
    from given
    {% for name in profile_columns() %}
        left join spellings as {{ name }}_spellings
            on
                {{ name }}_spellings.field = '{{ name }}'
                and given.{{ name }} = {{ name }}_spellings.spelling
    {% endfor %}
),

procedures as (
    select
        {{ fold('procedure_group') }} as procedure_group,
        {{ fold('procedure') }} as procedure_key,
        official_procedure,
        {{ fold('procedure_kind') }} as procedure_kind
    from ({{ extended_seed(
        'dld_procedures', ['procedure_group', 'procedure'], ['official_procedure', 'procedure_kind']
    ) }}) as listed
),

-- A null usage or type is any.
subtypes as (
    select
        {{ fold('market') }} as market_key,
        {{ fold('subtype') }} as subtype_key,
        {{ fold('usage') }} as usage_key,
        {{ fold('property_type') }} as property_type_key,
        lower({{ tidy('category') }}) as category,
        lower({{ tidy('grade') }}) as grade
    from ({{ extended_seed(
        'subtypes', ['market', 'subtype', 'usage', 'property_type'], ['category', 'grade']
    ) }}) as listed
),

names as (
    select * from {{ ref('stg_reference__community_names') }}
),

rooms as (
    select
        {{ fold('rooms') }} as rooms_key,
        official_rooms
    from ({{ extended_seed('dld_rooms', ['rooms'], ['official_rooms']) }}) as listed
),

markets_with_subtypes as (
    select distinct market_key from subtypes
),

subtyped as (
    select
        profiles.profile_key,
        subtypes.category,
        subtypes.grade
    from profiles
    inner join subtypes
        on
            profiles.market_key = subtypes.market_key
            and {{ caseless('profiles.subtype') }} = subtypes.subtype_key
            and (
                subtypes.usage_key is null or subtypes.usage_key = {{ caseless('profiles.usage') }}
            )
            and (
                subtypes.property_type_key is null
                or subtypes.property_type_key = {{ caseless('profiles.property_type') }}
            )
    -- The row with most keys wins. Between one key each, the type is the firmer fact.
    qualify row_number() over (
        partition by profiles.profile_key
        order by subtypes.property_type_key is null, subtypes.usage_key is null
    ) = 1
),

mapped as (
    select
        profiles.*,
        markets_with_subtypes.market_key is not null as has_subtypes,
        procedures.official_procedure,
        coalesce(
            lower(profiles.procedure_kind),
            procedures.procedure_kind,
            case when profiles.procedure_group is not null then 'other' end
        ) as mapped_kind,
        procedures.procedure_key is not null as is_known_procedure,
        subtyped.profile_key is not null as is_known_subtype,
        subtyped.category as subtype_category,
        subtyped.grade as subtype_grade,
        names.community as official_community,
        case when rooms.rooms_key is null then profiles.rooms else rooms.official_rooms end
            as official_rooms
    from profiles
    left join markets_with_subtypes on profiles.market_key = markets_with_subtypes.market_key
    left join procedures
        on
            {{ caseless('profiles.procedure_group') }} = procedures.procedure_group
            and {{ caseless('profiles.procedure') }} = procedures.procedure_key
    left join subtyped on profiles.profile_key = subtyped.profile_key
    left join names
        on
            profiles.market_key = names.market_key
            and {{ caseless('profiles.community') }} = names.name_key
    -- Ejari's website gives a studio as a subtype, with no rooms.
    left join rooms
        on case
            when
                profiles.market_key = 'dubai'
                then {{ caseless('coalesce(profiles.rooms, profiles.subtype)') }}
        end = rooms.rooms_key
)

select
    profile_key,
    market_key,
    has_subtypes,
    record_count,
    source,
    case when has_subtypes then market_key else market end as market,
    region,
    city,
    coalesce(official_community, community) as community,
    case when has_subtypes then coalesce(lower(category), subtype_category) else category end
        as category,
    case when category is null and subtype_category is not null then 'subtype' end as classified_by,
    subtype,
    case
        when not has_subtypes then grade
        when grade is not null then lower(grade)
        when category is null or lower(category) = subtype_category then subtype_grade
    end as grade,
    coalesce(lower(deal), 'sale') as deal,
    coalesce(replace(replace(lower(evidence), ' ', '_'), '-', '_'), 'closed') as evidence,
    upper(currency) as currency,
    property_type,
    usage,
    building,
    project,
    official_rooms as rooms,
    procedure_group,
    coalesce(official_procedure, procedure) as procedure,
    mapped_kind as procedure_kind,
    coalesce(arms_length, mapped_kind in ('sale', 'delayed_sale'), true) as arms_length,
    has_parking,
    is_off_plan,
    is_freehold,
    is_part_sale,
    is_renewal,
    is_single_property,
    labels,
    property_id,
    latitude,
    longitude,
    procedure_group is not null and not is_known_procedure as has_unknown_procedure,
    has_subtypes and category is null and subtype is not null and not is_known_subtype
        as has_unknown_subtype
from mapped
