-- One row per panel or appraisal index and row of its input, with why it was or wasn't used.
with scoped as (
    select * from {{ ref('int_valuations_scoped') }}
),

left_out as (
    select
        index_key,
        valuation_key,
        'incomplete' as reason,
        shortfall as detail
    from {{ ref('int_panel_returns') }}
    where shortfall is not null
    union all
    select
        index_key,
        valuation_key,
        'unpaired' as reason,
        'no link of the index joins it to another valuation of the property' as detail
    from {{ ref('int_appraisals_unpaired') }}
)

select
    scoped.index_key,
    scoped.valuation_key,
    scoped.period_no,
    coalesce(scoped.reason, left_out.reason) as reason,
    coalesce(scoped.detail, left_out.detail) as detail
from scoped
left join left_out
    on scoped.index_key = left_out.index_key and scoped.valuation_key = left_out.valuation_key
