{{ config(enabled=is_enabled('hedonic')) }}

select
    {{ about(
        index_id='indices.index_id', period='max(coefficients.period)', subject='variables.term'
    ) }},
    'Index ' || indices.index_id || ': ' || variables.term || ' has no coefficient in '
    || count(*) || ' of its periods, the first ' || min(coefficients.period)
    || '. There it is constant, or follows from the other variables, so it is dropped and only'
    || ' records that are alike in it are compared.' as message
from {{ ref('hedonic_coefficients') }} as coefficients
inner join {{ ref('int_indices_published') }} as indices on coefficients.index_id = indices.index_id
inner join {{ ref('int_hedonic_variables') }} as variables
    on indices.index_key = variables.index_key and coefficients.term = variables.term
where
    coefficients.segment = 'all'
    and coefficients.estimate is null
    and variables.kind = 'number'
    and variables.term not like 'missing(%'
group by indices.index_id, variables.term
