{# The form in which a place is looked up: `Paralimni/Famagusta` is `paralimni famagusta`. #}
{% macro name_key(text) -%}
    trim(regexp_replace(lower(strip_accents({{ text }})), '[^\p{L}\p{M}\p{N}]+', ' ', 'g'))
{%- endmacro %}


{# A seed and the rows of `reference/NAME.csv`, which have the lower `precedence`. #}
{% macro seed_and_additions(name, columns) %}
    select {{ columns | join(', ') }}, 1 as precedence from {{ property_indices.loaded(name) }}
    union all
    select {{ columns | join(', ') }}, 2 as precedence from {{ ref(name) }}
{% endmacro %}


{# An aggregate: a mean that is the same to the last bit in any order of rows. #}
{% macro ordered_mean(number) -%}
    avg({{ number }} order by {{ number }})
{%- endmacro %}


{# An aggregate: the mean of the numbers present, by weight. Null if they have no weight. #}
{% macro weighted_mean(number, weight) -%}
    sum({{ number }} * {{ weight }} order by {{ number }}, {{ weight }}) / nullif(
        sum(case when {{ number }} is not null then {{ weight }} end order by {{ weight }}), 0
    )
{%- endmacro %}


{# An amount in a type whose sums are exact. #}
{% macro exact_money(amount) -%}
    cast({{ amount }} as decimal(28, 6))
{%- endmacro %}
