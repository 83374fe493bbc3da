-- One row per variant, segment (or stratum) and period that has observations, from every method.
-- A zone of `local` has one row instead, with no period, and with its `readings`.
{{ config(materialized='view') }}

with estimates as (
    {{ from_methods('estimates', dict(
        index_key='integer', segment='varchar', base_period_no='integer', series_note='varchar',
        period_no='integer', observations='bigint', index_value='double', level='double',
        standard_error='double', status='varchar', is_thin='boolean', note='varchar',
        degrees_of_freedom='double', covariances='double[]'
    )) }}
),

zones as (
    {{ from_methods('readings', dict(
        index_key='integer', segment='varchar', period_no='integer',
        readings='struct(group_no int, period_no int, observations int, '
        ~ 'weight double, value double)[]'
    ), within='estimates') }}
)

select * from estimates  -- noqa: AM07
where period_no is not null
union all by name
select * from zones
where period_no is null
