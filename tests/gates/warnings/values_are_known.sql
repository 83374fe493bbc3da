with unknown as (
    {% for condition, what, advice in [
        ('has_unknown_subtype', "'subtype ' || subtype", 'Add it to reference/subtypes.csv'),
        (
            'has_unknown_procedure', "'procedure ' || coalesce(procedure, '(blank)')",
            'Add it to reference/dld_procedures.csv'
        ),
        ("deal not in ('sale', 'rent')", "'deal ' || deal", 'Recode it to sale or rent'),
        (
            "evidence not in ('closed', 'title_deed', 'oqood', 'pending', 'valuation', 'listing', 'off_market')",
            "'evidence ' || evidence", 'Recode it under `sources:`'
        )
    ] %}
        select
            profile_key,
            {{ what }} as what,
            '{{ advice }}' as advice
        from {{ ref('int_profiles_cleansed') }}
        where {{ condition }}
        {{ "union all" if not loop.last }}
    {% endfor %}
)

select
    {{ about(subject='unknown.what') }},
    'Unknown ' || unknown.what || ' in ' || sum(counts.record_count) || ' rows, such as '
    || min(files.file || ', line ' || counts.first_line) || '. ' || unknown.advice || '.' as message
from unknown
inner join {{ ref('int_record_counts') }} as counts on unknown.profile_key = counts.profile_key
inner join {{ ref('stg_input__files') }} as files on counts.file_key = files.file_key
where counts.exclusion is distinct from 'unreadable'
group by unknown.what, unknown.advice
