version: 2

unit_tests:
  - name: a_sale_pairs_with_the_one_before_it
    description: >-
      With a `min_gap` of 2, A's first sale is too near its second, and isn't paired with its third.
      B is one id in two markets.
    model: int_repeat_sales_pairs
    given:
      - input: ref('stg_definitions__variants')
        rows: [{index_key: 1, method: repeat_sales, min_gap: 2}]
      - {input: ref('stg_repeat_sales__pair_rules'), rows: [{index_key: 1}]}
      - {input: ref('stg_definitions__numbers'), rows: []}
      - {input: ref('int_cell_values'), rows: []}
      - input: ref('int_profiles_cleansed')
        rows: [{profile_key: 1, market_key: uk}, {profile_key: 2, market_key: france}]
      - input: ref('int_records_checked')
        format: csv
        rows: |
          record_key,property_id,date
          1,A,2001-01-01
          2,A,2002-01-01
          3,A,2004-01-01
          4,B,2001-01-01
          5,B,2004-01-01
          6,,2001-01-01
      - input: ref('int_observations')
        format: csv
        rows: |
          index_key,record_key,profile_key,period_no
          1,1,1,1
          1,2,1,2
          1,3,1,4
          1,4,1,1
          1,5,2,4
          1,6,1,1
    expect:
      format: csv
      rows: |
        record_key,ends_pair,exclusion
        1,false,no_pair
        2,false,
        3,true,
        4,false,no_pair
        5,false,no_pair
        6,false,no_property
