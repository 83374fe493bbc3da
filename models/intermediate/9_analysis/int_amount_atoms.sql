-- One row per atom and amount of money that rests on it. An atom is a set of records that no amount
-- tells apart, in any index. From these, publishing finds what a subtraction would give away.
-- `kind` is `sales` for a period's total, and `base` for the price behind `average_price`.
{% set place = ['index_key', 'group_key', 'period_no'] %}
{% set has_overlap = any_variant(
    "role = 'main' and input = 'records' group by input having count(*) > 1"
) %}

with indices as (
    select * from {{ ref('int_indices_published') }}
),

cell_segments as (
    select
        segments.index_key,
        segments.cell_key,
        segments.segment
    from {{ ref('int_cell_segments') }} as segments
    inner join indices on segments.index_key = indices.index_key
),

-- The cells that are in the same segments form a group.
cells as (
    select
        index_key,
        cell_key,
        {{ set_fingerprint(['segment']) }} as group_key
    from cell_segments
    group by index_key, cell_key
),

groups as (
    select distinct
        cells.index_key,
        cells.group_key,
        cell_segments.segment
    from cells
    inner join cell_segments
        on cells.index_key = cell_segments.index_key and cells.cell_key = cell_segments.cell_key
),

bases as (
    select
        index_key,
        segment,
        {{ each_item('base_period_nos') }} as period_no
    from {{ ref('int_series_bases') }}
),

base_groups as (
    select distinct
        groups.index_key,
        groups.group_key,
        bases.period_no
    from groups
    inner join bases on groups.index_key = bases.index_key and groups.segment = bases.segment
),

sales_rows as not materialized (
    select
        sales.record_key,
        cells.index_key,
        cells.group_key,
        sales.period_no
    from {{ ref('int_sales_counted') }} as sales
    inner join cells on sales.index_key = cells.index_key and sales.cell_key = cells.cell_key
),

base_rows as not materialized (
    select
        observations.record_key,
        cells.index_key,
        cells.group_key,
        observations.period_no
    from {{ ref('int_observations_audited') }} as observations
    inner join cells
        on observations.index_key = cells.index_key and observations.cell_key = cells.cell_key
    inner join base_groups
        on
            cells.index_key = base_groups.index_key
            and cells.group_key = base_groups.group_key
            and observations.period_no = base_groups.period_no
    where observations.exclusion is null
),

{% for kind in ['sales', 'base'] %}
    {{ kind }}_overlaps as (
        select
            atom_key,
            count(*) as record_count,
            min(record_key) as example_key
        from (
            select
                record_key,
                {{ set_fingerprint(place) }} as atom_key
            from {{ kind }}_rows
            where {{ has_overlap }}
            group by record_key
        ) as records
        group by atom_key
    ),
{% endfor %}

atoms as (
    {% for kind in ['sales', 'base'] %}
        select
            '{{ kind }}' as kind,
            found.atom_key,
            found.record_count,
            examples.index_key,
            examples.group_key,
            examples.period_no
        from {{ kind }}_overlaps as found
        inner join {{ kind }}_rows as examples on found.example_key = examples.record_key
        union all
        -- With one index, there is no need to look at each record.
        select
            '{{ kind }}' as kind,
            {{ fingerprint(place) }} as atom_key,
            count(*) as record_count,
            {{ place | join(', ') }}
        from {{ kind }}_rows
        where not {{ has_overlap }}
        group by {{ place | join(', ') }}
        {{ "union all" if not loop.last }}
    {% endfor %}
),

series as (
    select
        indices.index_key,
        indices.index_id,
        indices.period_months,
        named.segment as computed_segment,
        coalesce(published.segment, named.segment) as segment
    from (
        select distinct
            index_key,
            segment
        from groups
    ) as named
    inner join indices on named.index_key = indices.index_key
    left join {{ ref('int_series_published') }} as published
        on
            indices.index_id = published.index_id
            and {{ segment_key('named.segment') }} = published.segment_key
)

select
    atoms.kind,
    atoms.atom_key,
    atoms.record_count,
    series.index_id,
    series.segment,
    case
        when atoms.kind = 'sales' then {{ period_label('atoms.period_no', 'series.period_months') }}
    end as period,
    cast(atoms.period_no * series.period_months as integer) as month_no,
    series.period_months
from atoms
inner join groups on atoms.index_key = groups.index_key and atoms.group_key = groups.group_key
inner join series
    on groups.index_key = series.index_key and groups.segment = series.computed_segment
left join bases
    on
        groups.index_key = bases.index_key
        and groups.segment = bases.segment
        and atoms.period_no = bases.period_no
where atoms.kind = 'sales' or bases.period_no is not null
