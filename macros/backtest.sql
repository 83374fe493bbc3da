{#
    Whether the backtest holds a record out: one property in ten, with all its records, so that no
    report of a tested sale is left to learn from. It depends on content alone, so every index and
    every order of rows has the same set. The price stands in only where there is no id.
#}
{% macro is_held_out(record) -%}
    (case
        when {{ record }}.property_id is not null
            then {{ property_indices.stable_draw([record ~ '.property_id']) }}
        else {{ property_indices.stable_draw([
            record ~ '.date', record ~ '.area_sqm',
            'coalesce(' ~ record ~ '.record_id, cast(' ~ record ~ '.price as varchar))'
        ]) }}
    end % 10 = 0)
{%- endmacro %}
