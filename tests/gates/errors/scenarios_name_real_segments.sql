-- A misspelt segment would spare its loans the stress, and the book would look safer than it is.
with known as (
    select
        index_id,
        segment_key
    from {{ ref('int_series_published') }}
    union
    select
        index_id,
        {{ segment_key('asked_segment') }} as segment_key
    from {{ ref('int_holdings_matched') }}
),

-- A segment without its values, such as `city|category`.
{% set columns = "regexp_replace(%s, '=[^|]*', '', 'g')" %}
held as (
    select distinct
        index_id,
        {{ columns % segment_key('asked_segment') }} as split_by
    from {{ ref('int_holdings_matched') }}
)

select
    scenarios.file || ', line ' || scenarios.line || ': ' || case
        when count(known.index_id) = 0
            then
                coalesce('index ' || scenarios.index_id || ' has no', 'no index has the')
                || ' segment ' || scenarios.segment || '. Write it as index_series does.'
        else
            'no holding says whether it is in ' || scenarios.segment
            || '. Give the holdings that column, or remove the row.'
    end as message
from {{ source('loaded', 'scenarios') }} as scenarios
left join known
    on
        coalesce(scenarios.index_id, known.index_id) = known.index_id
        and scenarios.segment_key = known.segment_key
left join held
    on known.index_id = held.index_id and {{ columns % 'scenarios.segment_key' }} = held.split_by
where scenarios.segment_key != 'all'
group by scenarios.file, scenarios.line, scenarios.index_id, scenarios.segment
having count(held.index_id) = 0
