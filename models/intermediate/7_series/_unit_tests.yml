version: 2

unit_tests:
  - name: a_thin_period_carries_the_last_value_but_a_suspended_one_does_not
    description: >-
      Period 2 is thin and 3 is suspended. Period 4 is modelled, and 5 carries that.
    model: int_values_carried
    given:
      - input: source('loaded', 'indices')
        format: sql
        rows: select 1 as index_key, 'a' as index_id, 12 as period_months, ['carry'] as when_thin,
          false as is_aggregated, true as has_sampling_error
      - {input: "ref('int_values_released')", rows: []}
      - input: ref('int_values_modelled')
        rows:
          - {index_key: 1, segment: all, period_no: 4, index_value: 120, status: modelled, is_zone: false}
      - input: ref('int_values_estimated')
        format: csv
        rows: |
          index_key,segment,period_no,index_value,status,is_thin,is_suspended
          1,all,0,,suppressed,true,false
          1,all,1,100,ok,false,false
          1,all,2,,suppressed,true,false
          1,all,3,,suppressed,true,true
          1,all,4,,suppressed,true,false
          1,all,5,,suppressed,true,false
    expect:
      format: csv
      rows: |
        period_no,index_value,status
        0,,suppressed
        1,100,ok
        2,100,carried
        3,,suppressed
        4,120,modelled
        5,120,carried
