version: 2

models:
  - name: index_weights
    description: >-
      One row per index with `aggregate`, year and stratum that has a weight in it.
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - name: year
        data_type: integer
        description: The calendar year.
      - name: stratum
        data_type: varchar
        description: Named as a segment is, with nothing after the `=` for a blank.
      - name: weight
        data_type: double
        description: In money at the prices of the year's link, or as a table gives it.
      - name: share
        data_type: double
        description: Of the year's total weight.

  - name: index_annual
    description: >-
      One row per index, segment and year.
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: segment, data_type: varchar, description: '{{ doc("segment") }}'}
      - name: year
        data_type: integer
        description: The calendar year.
      - name: index_value
        data_type: double
        description: The mean of the year's values. Null unless every period has one.
      - name: change_pct
        data_type: double
        description: Percentage change on the year before.
      - name: is_provisional
        data_type: boolean
        description: A period of the year is provisional.
      - {name: series_key, data_type: varchar, description: '{{ doc("series_key") }}'}

  - name: sales_volumes
    description: >-
      One row per index of records, segment and period: the deals in its scope, before limits, trim
      and outliers. A freeze does not apply to it.
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: segment, data_type: varchar, description: '{{ doc("segment") }}'}
      - {name: period, data_type: varchar, description: '{{ doc("period") }}'}
      - name: sales
        data_type: bigint
        description: The deals.
      - name: sales_value
        data_type: double
        description: The sum of their prices.
      - name: mean_price
        data_type: double
        description: Their mean price. Null without a deal.
      - name: median_price
        data_type: double
        description: Their median price. Null without a deal.
      - {name: series_key, data_type: varchar, description: '{{ doc("series_key") }}'}

  - name: benchmark_values
    description: >-
      One row per benchmark and period of its series that it wholly covers.
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: segment, data_type: varchar, description: '{{ doc("segment") }}'}
      - name: name
        data_type: varchar
        description: The benchmark's name.
      - {name: period, data_type: varchar, description: '{{ doc("period") }}'}
      - name: value
        data_type: double
        description: Scaled to the index, over the periods that both have.
      - {name: series_key, data_type: varchar, description: '{{ doc("series_key") }}'}

  - name: index_comparisons
    description: >-
      One row per series and benchmark in `reference/benchmarks.csv`.
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: segment, data_type: varchar, description: '{{ doc("segment") }}'}
      - name: name
        data_type: varchar
        description: The benchmark's name.
      - name: periods
        data_type: bigint
        description: The periods in which both have a value.
      - name: mean_absolute_gap
        data_type: double
        description: Of their logs, less the mean difference. 0.01 is about 1%.
      - name: change_correlation
        data_type: double
        description: Of their changes on the year. Null with fewer than three.
      - {name: series_key, data_type: varchar, description: '{{ doc("series_key") }}'}
