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
