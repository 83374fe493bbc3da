-- One row per stock-weighted index, sample and new record drawn for it. A record's draw comes
-- from the seed and its own content, so neither its place in a file nor another record changes it.
{% if is_enabled('stock_weighted') %}
    with indices as (
        select
            index_key,
            index_id,
            validation_size as sample_size,
            validation_seed as seed
        from {{ ref('int_indices_published') }}
        where method = 'stock_weighted'
    ),

    observations as not materialized (
        select * from {{ ref('int_stock_observations_new') }}
    ),

    records as not materialized (
        select * from {{ ref('int_records_screened') }}
    ),

    profiles as (
        select * from {{ ref('int_profiles_cleansed') }}
    ),

    files as (
        select * from {{ ref('stg_input__files') }}
    ),

    cell_sizes as (
        select
            index_key,
            stock_cell_key,
            count(*) as record_count
        from observations
        group by index_key, stock_cell_key
    ),

    levels as (
        select
            {{ each_item("['national', 'region', 'sector']") }} as sample_level,
            {{ integers_between(0, 2) }} as level_no
    ),

    hashed as (
        select
            observations.*,
            indices.sample_size,
            {{ stable_hash([
                'indices.seed', 'lower(profiles.source)', 'records.record_id', 'records.date',
                'records.price', 'records.area_sqft', 'records.property_id', 'records.address',
                'lower(profiles.city)', 'lower(profiles.category)', 'lower(profiles.subtype)',
                'records.reported_date'
            ]) }} as content_hash
        from observations
        inner join indices on observations.index_key = indices.index_key and indices.sample_size > 0
        inner join records on observations.record_key = records.record_key
        inner join profiles on records.profile_key = profiles.profile_key
    ),

    -- A sample's lowest draws are among its cells' lowest, so only those and a margin are sorted.
    candidates as (
        select
            hashed.index_key,
            hashed.record_key,
            hashed.sample_size,
            levels.sample_level,
            case levels.sample_level
                when 'national' then 'all'
                when 'region' then 'region=' || hashed.region
                when 'sector' then 'category=' || hashed.category
            end as segment,
            {{ uniform_draw('hashed.content_hash', 'levels.level_no') }} as draw
        from hashed
        inner join cell_sizes
            on
                hashed.index_key = cell_sizes.index_key
                and hashed.stock_cell_key = cell_sizes.stock_cell_key
        cross join levels
        where draw * cell_sizes.record_count < 4 * hashed.sample_size + 200
    ),

    -- Only records that are alike in all that is checked can tie.
    drawn as (
        select
            *,
            row_number() over (partition by index_key, segment order by draw, record_key) as draw_no
        from candidates
        where segment is not null
        qualify draw_no <= sample_size
    )

    select
        indices.index_id,
        drawn.sample_level,
        drawn.segment,
        drawn.draw_no,
        files.file,
        records.sheet,
        records.line,
        profiles.source,
        records.record_id,
        records.date,
        records.price,
        records.area_sqft,
        profiles.category,
        profiles.subtype,
        profiles.usage,
        profiles.region,
        profiles.city,
        records.address,
        records.property_id,
        {{ series_key('indices.index_id', 'drawn.segment') }} as series_key
    from drawn
    inner join indices on drawn.index_key = indices.index_key
    inner join records on drawn.record_key = records.record_key
    inner join profiles on records.profile_key = profiles.profile_key
    inner join files on records.file_key = files.file_key
    order by indices.index_id, drawn.sample_level, drawn.segment, drawn.draw_no
{% else %}
    {{ no_rows() }}
{% endif %}
