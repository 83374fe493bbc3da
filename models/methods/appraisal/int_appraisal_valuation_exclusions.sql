-- One row per appraisal index and row in its scope that no link of any of its series draws on.
{{ config(materialized='view') }}

with holdings as (
    select * from {{ ref('int_appraisal_holdings') }}
),

selected as (
    select * from {{ ref('int_valuations_selected') }}
    where exclusion is null
),

valuations as (
    select * from {{ ref('int_valuations_screened') }}
    where input = 'appraisals'
),

cell_links as (
    select distinct
        estimates.index_key,
        segments.cell_key,
        estimates.from_period_no,
        estimates.period_no
    from {{ ref('int_appraisal_estimates') }} as estimates
    inner join {{ ref('int_cell_segments') }} as segments
        on estimates.index_key = segments.index_key and estimates.segment = segments.segment
),

spans as (
    select
        closing.index_key,
        closing.subject,
        opening.valuation_key as opening_key,
        {{ integers_between('opening.period_no + 1', 'closing.period_no') }} as period_no
    from holdings as closing
    inner join cell_links
        on
            closing.index_key = cell_links.index_key
            and closing.cell_key = cell_links.cell_key
            and closing.period_no = cell_links.period_no
    inner join holdings as opening
        on
            closing.index_key = opening.index_key
            and closing.subject = opening.subject
            and cell_links.from_period_no = opening.period_no
    where opening.value > 0
)

select
    selected.index_key,
    selected.valuation_key,
    'unpaired' as exclusion,
    'no link of the index joins it to another valuation of the property' as exclusion_detail
from selected
inner join valuations on selected.valuation_key = valuations.valuation_key
where
    not exists (
        select 1 from spans
        where
            spans.index_key = selected.index_key
            and spans.subject = valuations.subject
            and spans.period_no = selected.period_no
    )
    and not exists (
        select 1 from spans
        where spans.index_key = selected.index_key and spans.opening_key = selected.valuation_key
    )
