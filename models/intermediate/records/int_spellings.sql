-- One row per column and spelling in it, with the one value that all its case and spacing
-- variants become: the most used, then one that isn't all capitals or all small letters.
with profiles as (
    select * from {{ ref('int_profiles') }}
),

spellings as (
    {% for name in profile_columns() %}
        select
            '{{ name }}' as field,
            {{ name }} as spelling,
            sum(record_count) as record_count
        from profiles
        where {{ name }} is not null
        group by {{ name }}
        {{ "union all" if not loop.last }}
    {% endfor %}
),

tidied as (
    select
        *,
        {{ tidy('spelling') }} as tidy_spelling
    from spellings
),

counted as (
    select
        *,
        sum(record_count) over (partition by field, tidy_spelling) as use_count
    from tidied
)

select
    field,
    spelling,
    first_value(tidy_spelling) over (
        partition by field, lower(tidy_spelling)
        order by {{ best_spelling_first('tidy_spelling', 'use_count') }}
    ) as value
from counted
