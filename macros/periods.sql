{# A period is an integer: whole periods of `months` months since the start of year 0. #}
{% macro period_no(day, months) -%}
    cast((year({{ day }}) * 12 + month({{ day }}) - 1) // {{ months }} as integer)
{%- endmacro %}


{% macro period_start(period_no, months) -%}
    make_date(({{ period_no }}) * {{ months }} // 12, ({{ period_no }}) * {{ months }} % 12 + 1, 1)
{%- endmacro %}


{% macro period_end(period_no, months) -%}
    ({{ property_indices.period_start(period_no ~ ' + 1', months) }} - 1)
{%- endmacro %}


{# 2016-01, 2016-Q1, 2016-S1 or 2016. #}
{% macro period_label(period_no, months) -%}
    (({{ period_no }}) * {{ months }} // 12 || case {{ months }}
        when 1 then '-' || lpad(cast(({{ period_no }}) % 12 + 1 as varchar), 2, '0')
        when 3 then '-Q' || (({{ period_no }}) % 4 + 1)
        when 6 then '-S' || (({{ period_no }}) % 2 + 1)
        else ''
    end)
{%- endmacro %}


{# The last day on which a record of `day` may be reported. Null without a collection window. #}
{% macro collection_deadline(day, window_months) -%}
    {{ property_indices.period_end(
        property_indices.period_no(day, 1) ~ ' + ' ~ window_months ~ ' - 1', 1
    ) }}
{%- endmacro %}


{# Whether a record was reported within a collection window. True if there is none. #}
{% macro is_in_time(record, window_months) -%}
    ({{ window_months }} is null or {{ record }}.first_reported_date
    <= {{ property_indices.collection_deadline(record ~ '.date', window_months) }})
{%- endmacro %}


{# Whether a period of an index is still taking records, as it is on its last day. #}
{% macro is_provisional(period_no, index, as_of) -%}
    ({{ as_of }} <= {{ property_indices.collection_deadline(
        property_indices.period_end(period_no, index ~ '.period_months'),
        'coalesce(' ~ index ~ '.collection_window, 1)'
    ) }})
{%- endmacro %}
