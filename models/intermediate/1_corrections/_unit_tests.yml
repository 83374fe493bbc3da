version: 2

unit_tests:
  - name: a_record_gets_its_first_exclusion
    description: >-
      A record known on the day of `as_of` counts. A correction replaces record 6, which had no
      price, and withdraws 7.
    model: int_records_checked
    given:
      - input: ref('stg_input__settings')
        rows: [{as_of: 2020-06-30}]
      - input: ref('stg_input__records')
        format: csv
        rows: |
          record_key,date,reported_date,price,bad_price
          1,2020-06-30,2020-06-30,1,
          2,2020-06-30,2020-07-01,1,
          3,2020-07-01,,0,
          4,,,1,
          5,2020-07-01,,,abc
          6,2020-01-01,,,
          7,2020-01-01,,1,
      - input: ref('int_records_corrected')
        format: csv
        rows: |
          record_key,date,price,is_withdrawn
          6,2020-01-01,5,false
          7,2020-01-01,1,true
    expect:
      format: csv
      rows: |
        record_key,exclusion
        1,
        2,after_as_of
        3,incomplete
        4,incomplete
        5,unreadable
        6,
        7,withdrawn
