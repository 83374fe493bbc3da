-- One row per hedonic index and candidate variable.
{% if is_enabled('hedonic') %}
    with variables as (
        select
            index_key,
            kind,
            position,
            case when place_no is null then term else 'places' end as term,
            is_used or place_no is not null as is_used,
            note
        from {{ ref('int_hedonic_variables') }}
        qualify case
            when place_no is null then is_used or note is not null
            else place_no = min(place_no) over (partition by index_key)
        end
    ),

    screened as (
        select * from {{ ref('int_hedonic_screening') }}
    ),

    indices as (
        select * from {{ ref('int_indices_published') }}
    )

    select
        indices.index_id,
        variables.term as variable,
        case variables.kind when 'number' then 'numeric' else 'categorical' end as kind,
        variables.is_used,
        screened.correlation,
        screened.r_squared_added,
        variables.note
    from variables
    inner join indices on variables.index_key = indices.index_key
    left join screened
        on variables.index_key = screened.index_key and variables.term = screened.variable
    order by indices.index_id asc, variables.kind desc, variables.position asc
{% else %}
    {{ no_rows() }}
{% endif %}
