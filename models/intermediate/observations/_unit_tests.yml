version: 2

unit_tests:
  - name: percentiles_interpolate_and_small_groups_are_not_trimmed
    description: >-
      The prices 10, 20, ... 220 have their 5th percentile at position 0.05 * 21 = 1.05 from the
      first, which is 20.5, and their 95th at 19.95, which is 209.5. The outlier that an earlier
      rule left out doesn't count, and the group of 19 gets no band.
    model: int_trim_bands
    given:
      - input: ref('stg_definitions__indices')
        format: sql
        rows: select 1 as index_key, 5e0 as trim_low, 95e0 as trim_high, ['price'] as trim_columns
      - input: ref('int_observations_completed')
        format: sql
        rows: |
          select 1 as index_key, trim_key, 0 as trim_period_no, 10e0 * step as price,
              1e0 as area_sqm, 1e0 as area_sqft,
              case when step = 23 then 'limit_price' end as pre_trim_rule
          from (values (1, 23), (2, 19)) as groups (trim_key, size), range(1, size + 1) as steps (step)
    expect:
      rows:
        - {trim_key: 1, min_price: 20.5, max_price: 209.5, min_area_sqm: null}
