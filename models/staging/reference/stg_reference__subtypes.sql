-- One row per market, subtype, usage and property type. A null usage or type is any.
-- depends_on: {{ ref('stg_input__files') }}
{{ config(materialized='ephemeral') }}

with subtypes as (
    {{ extended_seed(
        'subtypes', ['market', 'subtype', 'usage', 'property_type'], ['category', 'grade']
    ) }}
)

select
    {{ fold('market') }} as market_key,
    {{ fold('subtype') }} as subtype_key,
    {{ fold('usage') }} as usage_key,
    {{ fold('property_type') }} as property_type_key,
    lower({{ tidy('category') }}) as category,
    lower({{ tidy('grade') }}) as grade
from subtypes
