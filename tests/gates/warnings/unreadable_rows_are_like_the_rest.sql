-- Under max_unreadable, lost rows still bias an index unless they are a fair sample of their file.
-- A row counts as lost if it is unreadable, or has an area or another number that is.
{% set sizes = {'prices': 'price', 'areas': 'area_sqm', 'prices per m²': 'unit_price'} %}
{% set always = ['region', 'city', 'community', 'category'] %}

with counts as not materialized (
    select
        *,
        case when exclusion = 'unreadable' then record_count else bad_number_count end as lost
    from {{ ref('int_record_counts') }}
),

files as (
    select
        counts.file_key,
        listed.file,
        listed.rows,
        sum(counts.lost) as lost
    from counts
    inner join {{ ref('stg_input__files') }} as listed on counts.file_key = listed.file_key
    group by counts.file_key, listed.file, listed.rows
    having sum(counts.lost) >= 3
),

records as not materialized (
    select
        checked.file_key,
        checked.line,
        checked.date,
        checked.area_sqm,
        checked.row_fault,
        checked.row_text,
        cast(floor(10 * checked.line / (files.rows + 2)) as integer) as tenth,
        coalesce(checked.exclusion = 'unreadable', false)
        or checked.bad_numbers is not null as is_lost,
        -- The digits of `over 1,000,000` still tell its size.
        coalesce(checked.price, try_cast(regexp_replace(
            regexp_extract(checked.bad_price, '[0-9]{1,3}([,. ][0-9]{3})+|[0-9]{4,15}', 0),
            '[,. ]', '', 'g'
        ) as double)) as price
    from {{ ref('int_records_checked') }} as checked
    inner join files on checked.file_key = files.file_key
),

logged as (
    select
        *,
        case when price > 0 then ln(price) end as ln_price,
        case when area_sqm > 0 then ln(area_sqm) end as ln_area_sqm,
        ln_price - ln_area_sqm as ln_unit_price
    from records
),

sums as (
    select
        file_key,
        {{ period_no('date', 1) }} as month_no,
        tenth,
        is_lost,
        {% for size in sizes.values() %}
            count(ln_{{ size }}) as n_{{ size }},
            sum(ln_{{ size }}) as sum_{{ size }},
            sum(ln_{{ size }} * ln_{{ size }}) as squares_{{ size }},
        {% endfor %}
        count(*) as row_count,
        min(line) as first_line,
        max(line) as last_line
    from logged
    group by file_key, month_no, tenth, is_lost
),

labelled as not materialized (
    select
        profiles.*,
        counts.file_key,
        counts.record_count as row_count,
        counts.lost
    from counts
    inner join files on counts.file_key = files.file_key
    inner join {{ ref('int_profiles_cleansed') }} as profiles
        on counts.profile_key = profiles.profile_key
),

fields as (
    select
        field,
        attribute_position
    from {{ source('loaded', 'fields') }}
    where kind = 'label' and field not in {{ text_list(always) }}
    {% for name in always %}
        union all
        select
            '{{ name }}' as field,
            null as attribute_position
    {% endfor %}
),

labels as (
    select
        labelled.file_key,
        fields.field,
        {{ profile_label('labelled', 'fields') }} as label,
        sum(labelled.row_count) as row_count,
        sum(labelled.lost) as lost
    from labelled
    cross join fields
    group by labelled.file_key, fields.field, label
),

parts as (
    select
        file_key,
        field as aspect,
        'have the ' || field || ' ' || label as part,
        row_count,
        lost
    from labels
    where label is not null
    {% for months in [1, 3, 12] %}
        union all
        select
            file_key,
            'period of {{ months }}' as aspect,
            'are dated '
            || {{ period_label('cast(floor(month_no / ' ~ months ~ ') as integer)', months) }}
                as part,
            sum(row_count) as row_count,
            sum(case when is_lost then row_count else 0 end) as lost
        from sums
        where month_no is not null
        group by file_key, part
    {% endfor %}
    -- Files run by date or by place, so the line stands in for a date that is itself unreadable.
    union all
    select
        file_key,
        'line' as aspect,
        'are on lines ' || min(first_line) || ' to ' || max(last_line) as part,
        sum(row_count) as row_count,
        sum(case when is_lost and month_no is null then row_count else 0 end) as lost
    from sums
    group by file_key, tenth
    -- Often a file is itself a period or a place.
    union all
    select
        file_key,
        'file' as aspect,
        'are in this one file' as part,
        sum(record_count) as row_count,
        sum(lost) as lost
    from counts
    group by file_key
),

shares as (
    select
        *,
        case when aspect != 'file' then file_key end as scope,
        sum(lost) over (partition by scope, aspect) as all_lost,
        row_count / sum(row_count) over (partition by scope, aspect) as share,
        count(*) over (partition by scope, aspect) as part_count
    from parts
),

-- By Chernoff's bound, a fair sample crowds so into any part in under 1 file in 50.
crowded as (
    select
        file_key,
        lost || ' of ' || all_lost || ' ' || part || ', against '
        || cast(round(100 * share) as integer) || '% of all rows' as finding,
        lost * ln(lost / all_lost / share) + case
            when lost < all_lost
                then (all_lost - lost) * ln((1 - lost / all_lost) / (1 - share))
            else 0
        end - ln(50 * part_count) as surprise
    from shares
    where
        lost >= greatest(3, 0.01 * row_count) and share < 1
        and lost * (1 - share) >= 3 * (all_lost - lost) * share
),

moments as (
    {% for wording, size in sizes.items() %}
        select
            file_key,
            '{{ wording }}' as wording,
            sum(case when is_lost then n_{{ size }} end) as lost,
            sum(case when not is_lost then n_{{ size }} end) as kept,
            sum(case when is_lost then sum_{{ size }} end) as lost_sum,
            sum(case when not is_lost then sum_{{ size }} end) as kept_sum,
            sum(squares_{{ size }}) as squares
        from sums
        group by file_key
        {{ "union all" if not loop.last }}
    {% endfor %}
),

gaps as (
    select
        file_key,
        wording,
        lost_sum / lost - kept_sum / kept as gap,
        (squares / (lost + kept) - power((lost_sum + kept_sum) / (lost + kept), 2))
        * (1 / lost + 1 / kept) as gap_variance
    from moments
    where lost >= 3 and kept >= 3
),

-- A row with a wrong number of fields has no values, only its text.
split_rows as (
    select
        file_key,
        line,
        row_text as written,
        count(*) over (partition by file_key) as row_count
    from records
    where row_fault = 'field_count'
    qualify row_number() over (partition by file_key order by line) <= 1000
),

words as (
    select
        file_key,
        line,
        row_count,
        {{ each_item("regexp_split_to_array(written, ' *[,;|] *')") }} as word
    from split_rows
),

common_labels as (
    select
        labels.file_key,
        {{ fold('labels.label') }} as word_key
    from labels
    inner join files on labels.file_key = files.file_key
    where labels.row_count > 0.5 * files.rows
),

shared_words as (
    select
        words.file_key,
        words.word
    from words
    left join common_labels
        on
            words.file_key = common_labels.file_key
            and {{ fold('words.word') }} = common_labels.word_key
    where common_labels.word_key is null and regexp_matches(words.word, '\pL{3}')
    group by words.file_key, words.word, words.row_count
    having count(distinct words.line) >= greatest(5, least(words.row_count, 1000))
),

findings as (
    select
        file_key,
        finding
    from crowded
    where surprise > 0
    qualify row_number() over (partition by file_key order by surprise desc, finding asc) <= 2
    union all
    select
        file_key,
        'their ' || wording || ' are ' || {{ number_text('round(100 * abs(exp(gap) - 1))') }}
        || case when gap > 0 then '% higher' else '% lower' end as finding
    from gaps
    where abs(gap) > 0.1 and gap * gap > 3.3 * 3.3 * gap_variance
    union all
    select
        file_key,
        count(*) || ' of them look split at the commas of a price in the millions' as finding
    from split_rows
    where regexp_matches(written, '(^|[^-0-9./])[1-9][0-9]{0,2},[0-9]{3},[0-9]{3}($|[^0-9])')
    group by file_key
    having count(*) >= 3
    union all
    select
        file_key,
        'all those with a wrong number of fields hold the text ' || min(word) as finding
    from shared_words
    group by file_key
)

select
    {{ about(subject='files.file') }},
    files.file || ': the ' || files.lost || ' rows with something unreadable are not like the '
    || 'rest: ' || string_agg(findings.finding, '; ' order by findings.finding)
    || '. Leaving them out may bias the indices. Mend them: see exclusion_detail in records.'
        as message
from findings
inner join files on findings.file_key = files.file_key
group by files.file, files.lost
