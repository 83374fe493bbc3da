-- One row per index and profile that `where` leaves out, with the value at fault.
{{ config(materialized='view') }}

with scoped as (
    select * from {{ ref('int_profiles_scoped') }}
),

profile_values as (
    select * from {{ ref('int_profile_values') }}
)

select
    scoped.index_key,
    scoped.profile_key,
    'out_of_scope' as reason,
    scoped.failed_field,
    scoped.failed_field || ' is ' || coalesce(profile_values.value, 'blank') as detail
from scoped
inner join profile_values
    on
        scoped.profile_key = profile_values.profile_key
        and scoped.failed_field = profile_values.field
