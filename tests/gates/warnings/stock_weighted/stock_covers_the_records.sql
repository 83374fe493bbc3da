{{ config(enabled=is_enabled('stock_weighted')) }}

with stock as (
    select * from {{ ref('stg_reference__stock') }}
),

refused as (
    select
        indices.index_id,
        cells.exclusion,
        case when cells.exclusion = 'no_stock' then cells.city || ' ' || cells.category end as cell,
        count(*) as record_count
    from {{ ref('int_stock_weighted_exclusions') }} as excluded
    inner join {{ ref('int_stock_cells') }} as cells
        on excluded.index_key = cells.index_key and excluded.cell_key = cells.cell_key
    inner join {{ ref('int_indices_published') }} as indices on cells.index_key = indices.index_key
    where cells.exclusion is not null and exists (select 1 from stock)
    group by indices.index_id, cells.exclusion, cell
),

placed as (
    select
        profiles.*,
        stock.file,
        stock.region as stock_region
    from {{ ref('int_profiles_cleansed') }} as profiles
    inner join stock on {{ caseless('profiles.city') }} = stock.city_key
    where profiles.reported_region is not null
)

select
    {{ about(kind="'left_out'", index_id='index_id', subject='cell') }},
    'Index ' || index_id || ': ' || case
        when exclusion = 'no_stock'
            then
                cell || ' has deals and no stock, so ' || record_count
                || ' records are left out. Add it to reference/stock.csv.'
        else record_count || ' records lack a city or a category, and are left out.'
    end as message
from refused
union all
select distinct
    {{ about(kind="'other_region'", subject='city || reported_region') }},
    'Records put ' || city || ' in ' || reported_region || ', but ' || file || ' puts it in '
    || stock_region || ', which is used. Correct one of them.' as message
from placed
where {{ caseless('reported_region') }} != {{ caseless('stock_region') }}
union all
select
    {{ about(kind="'regions'", subject='city') }},
    'Records put ' || city || ' in several regions, and its whole stock counts in each. '
    || 'Give its region in ' || file || '.' as message
from placed
where stock_region is null
group by city, file
having count(distinct reported_region) > 1
