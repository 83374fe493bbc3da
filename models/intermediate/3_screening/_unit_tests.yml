version: 2

unit_tests:
  - name: one_sale_reported_by_two_sources_is_one_deal
    description: >-
      Property 1's reports are 31 days and 2% apart, and the stronger evidence comes first although
      it was reported later. Property 2's are 32 days apart, so they form no run. Property 3's are
      over 2% apart. Property 4's are equal, and the first reported comes first.
    model: int_deal_reports_ranked
    given:
      - input: ref('int_deal_reports')
        format: csv
        rows: |
          record_key,property_key,source_no,precedence,date,price
          1,1,1,3,2020-01-01,980
          2,1,2,2,2020-02-01,1000
          3,2,1,1,2020-01-01,1000
          4,2,2,1,2020-02-02,1000
          5,3,1,1,2020-01-01,979
          6,3,2,1,2020-01-01,1000
          7,4,1,1,2020-01-01,1000
          8,4,2,1,2020-01-01,1000
      - input: ref('int_records_checked')
        format: csv
        rows: |
          record_key,reported_date
          1,2020-01-01
          2,2020-03-01
          3,2020-03-01
          4,2020-03-01
          5,2020-03-01
          6,2020-03-02
          7,2020-03-02
          8,2020-03-01
    expect:
      format: csv
      rows: |
        record_key,first_record_key,is_one_deal
        1,2,true
        2,2,true
        5,5,false
        6,5,false
        7,8,true
        8,8,true

  - name: the_latest_report_of_an_id_is_kept
    description: >-
      A is reported again at another price. B's second row is fuller. C is one id in two sources,
      and D's later report is not yet known.
    model: int_duplicates_by_id
    given:
      - input: ref('int_profiles_mapped')
        format: csv
        rows: |
          profile_key,market_key,source,deal
          1,uk,registry,sale
          2,uk,agent,sale
      - input: ref('stg_input__files')
        rows: [{file_key: 1, file: sales.csv}]
      - input: ref('int_records_checked')
        format: csv
        rows: |
          record_key,file_key,profile_key,record_id,date,reported_date,price,filled_count,exclusion
          1,1,1,A,2020-01-01,2020-03-01,110,4,
          2,1,1,A,2020-01-01,2020-02-01,100,9,
          3,1,1,B,2020-01-01,,100,4,
          4,1,1,B,2020-01-01,,100,5,
          5,1,1,C,2020-01-01,,100,4,
          6,1,2,C,2020-01-01,,100,4,
          7,1,1,D,2020-01-01,,100,4,
          8,1,1,D,2020-01-01,2030-01-01,100,4,after_as_of
    expect:
      format: csv
      rows: |
        record_key,kept_record_key,differs
        2,1,true
        3,4,false
