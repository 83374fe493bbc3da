-- One row per record that is merged into another, with the one kept.
with by_id as (
    select * from {{ ref('int_duplicates_by_id') }}
),

across_sources as (
    select
        record_key,
        first_record_key as kept_record_key
    from {{ ref('int_deal_reports_ranked') }}
    where is_one_deal and report_no > 1
    union all
    select
        record_key,
        kept_record_key
    from {{ ref('int_deal_reports_matched') }}
),

records as (
    select * from {{ ref('stg_input__records') }}
),

files as (
    select * from {{ ref('stg_input__files') }}
),

same_deals as (
    select
        across_sources.*,
        'same deal as ' || files.file || ', line ' || records.line
        || coalesce(' (' || records.record_id || ')', '') || ', which is kept' as detail
    from records
    inner join across_sources on records.record_key = across_sources.kept_record_key
    inner join files on records.file_key = files.file_key
)

-- The version of an id that wins may itself be another source's deal.
select
    by_id.record_key,
    coalesce(same_deals.kept_record_key, by_id.kept_record_key) as kept_record_key,
    'same id as ' || by_id.kept_file || ', line ' || by_id.kept_line || ', which is '
    || coalesce('the ' || same_deals.detail, 'kept') as detail
from by_id
left join same_deals on by_id.kept_record_key = same_deals.record_key
union all
select
    record_key,
    kept_record_key,
    detail
from same_deals
