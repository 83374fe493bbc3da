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
      - {name: series_key, data_type: varchar, description: '{{ doc("series_key") }}'}

  - name: revaluations
    description: >-
      One row per row of `reference/holdings.csv`, carried to its index's last period that isn't
      provisional, or to that of the var `revalue_to`.
    columns:
      - {name: property_id, data_type: varchar, description: As the holding gives it.}
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - name: segment
        data_type: varchar
        description: The series with the least expected error. Null if the row follows none.
      - name: period
        data_type: varchar
        description: The period that the value is carried to, or its own if that is later. Null if the row isn't revalued.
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
        description: Caveats, what the interval covers, or why the row isn't revalued.
      - {name: date, data_type: date, description: The date of the holding's own value.}
      - {name: value, data_type: double, description: The holding's own value.}
      - name: line
        data_type: bigint
        description: The row's position in its file, counting from 1 at the top.
      - name: property_low
        data_type: double
        description: >-
          The lower end of a 95% range for the price of this one property. Null where the index has
          too few sales to measure it.
      - {name: property_high, data_type: double, description: The upper end of that range.}
      - {name: balance, data_type: double, description: "What is owed, if the holdings give it."}
      - name: ltv
        data_type: double
        description: "`balance` over `estimated_value`, as a fraction. Null without either."
      - name: attributes
        data_type: map(varchar, varchar)
        description: The holding's other columns as text, by their names in small letters.

  - name: revaluation_summary
    description: One row per index and band of loan to value, with totals.
    columns:
      - name: index_id
        data_type: varchar
        description: Null in the rows of the whole book, and empty for holdings that name no index.
      - name: ltv_band
        data_type: varchar
        description: >-
          `all`, a band such as `70% to 80%`, which holds its upper end, `no balance` or `not
          revalued`.
      - {name: band_no, data_type: integer, description: "The band's place in order. `all` is 0."}
      - {name: holdings, data_type: bigint, description: The rows of `revaluations`.}
      - {name: revalued, data_type: bigint, description: Those with an `estimated_value`.}
      - {name: value, data_type: double, description: The sum of their own values.}
      - {name: estimated_value, data_type: double, description: The sum over those revalued.}
      - {name: balance, data_type: double, description: The sum of what is owed.}
      - name: ltv
        data_type: double
        description: Total balance over total estimated value, of the holdings that have both.
