{#
    An aggregate: a sum of doubles that is the same in any order. Each is rounded to `bits` binary
    places, and the total must stay under 2^(127 - bits).
#}
{% macro steady_sum(number, bits) -%}
    (cast(sum(cast(({{ number }}) * pow(2, {{ bits }}) as hugeint)) as double) / pow(2, {{ bits }}))
{%- endmacro %}


{# An aggregate: the mean of some small doubles, the same in any order. #}
{% macro exact_mean(value) -%}
    (cast(sum(cast({{ value }} as decimal(18, 12))) as double) / count({{ value }}))
{%- endmacro %}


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
