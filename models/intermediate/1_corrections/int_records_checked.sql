-- One row per record, corrected, with the `exclusion` that it earns by itself.
{{ config(materialized='view') }}

with records as (
    select * from {{ ref('stg_input__records') }}
),

corrected as (
    select * from {{ ref('int_records_corrected') }}
),

settings as (
    select * from {{ ref('stg_input__settings') }}
),

combined as (
    select
        {{ record_columns() | join(', ') }},
        false as is_withdrawn,
        cast(null as varchar) as correction
    from records
    where
        not exists (
            select 1 from corrected
            where corrected.record_key = records.record_key
        )
    union all
    select * from corrected
)

select
    combined.*,
    case
        -- A deletion needs only its id, and the day from which it counts.
        when
            combined.record_status = 'deleted'
            and coalesce(combined.row_problem, combined.bad_reported_date) is null
            then
                case
                    when combined.reported_date > settings.as_of then 'after_as_of'
                    else 'withdrawn'
                end
        when
            coalesce(
                combined.row_problem, combined.bad_date, combined.bad_price,
                combined.bad_reported_date, combined.bad_arms_length
            ) is not null
            then 'unreadable'
        when combined.is_withdrawn then 'withdrawn'
        when combined.date is null or coalesce(combined.price, 0) <= 0 then 'incomplete'
        when
            combined.date > settings.as_of or combined.reported_date > settings.as_of
            then 'after_as_of'
    end as exclusion
from combined
cross join settings
