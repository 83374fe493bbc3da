-- One row per correction and record that it applies to. A record may stand in several files.
with records as (
    select * from {{ ref('stg_input__records') }}
),

corrections as (
    select * from {{ ref('stg_reference__corrections') }}
),

named as (
    select
        record_key,
        source,
        record_id
    from records
    where record_id in (select corrections.record_id from corrections)
)

select
    named.record_key,
    corrections.*
from named
inner join corrections
    on
        named.record_id = corrections.record_id
        and coalesce({{ fold('named.source') }}, '') = corrections.source_key
