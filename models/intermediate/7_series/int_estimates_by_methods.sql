-- One row per variant, segment (or stratum) and period that has observations, from every method.
{{ config(materialized='view') }}

{{ from_methods('estimates', dict(
    index_key='integer', segment='varchar', base_period_no='integer', series_note='varchar',
    period_no='integer', observations='bigint', index_value='double', level='double',
    standard_error='double', status='varchar', is_thin='boolean', note='varchar',
    degrees_of_freedom='double', covariances='double[]'
)) }}
