version: 2

models:
  - name: index_quality
    description: >-
      One row per series and metric, for each index with `backtest: true`. Lower is better.
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: segment, data_type: varchar, description: '{{ doc("segment") }}'}
      - name: metric
        data_type: varchar
        description: "`median_absolute_error`, `volatility` or `mean_absolute_revision`."
      - name: value
        data_type: double
        description: In natural logs, so 0.02 is about 2%. Null where it can't be measured.
      - name: observations
        data_type: bigint
        description: The held-out records, changes or vintages behind the value.
      - name: note
        data_type: varchar
        description: How records were predicted, or why there is no value.

  - name: revaluations
    description: >-
      One row per row of `reference/holdings.csv`, carried to its index's latest period.
    columns:
      - {name: property_id, data_type: varchar, description: As the holding gives it.}
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - name: segment
        data_type: varchar
        description: The narrowest series that has both values. Null if the row isn't revalued.
      - name: period
        data_type: varchar
        description: The period that the value is carried to. Null if the row isn't revalued.
      - name: estimated_value
        data_type: double
        description: The holding's value times the index's change. Null if the row isn't revalued.
      - name: ci_low
        data_type: double
        description: >-
          The lower end of a 95% interval for the index's error, not the single property's. Null
          where the index has no standard error.
      - {name: ci_high, data_type: double, description: The upper end of that interval.}
      - name: note
        data_type: varchar
        description: What the interval covers, or why the row isn't revalued.
      - {name: date, data_type: date, description: The date of the holding's own value.}
      - {name: value, data_type: double, description: The holding's own value.}
      - name: line
        data_type: bigint
        description: The row's position in its file, counting from 1 at the top.
