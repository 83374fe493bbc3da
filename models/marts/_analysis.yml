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
        description: The best value, which `basis` names. Null if the row isn't revalued.
      - name: ci_low
        data_type: double
        description: >-
          The lower end of a 95% interval for the index's error, not the single property's. Null
          where the index has no standard error, or the value is `modelled`.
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
      - name: indexed_value
        data_type: double
        description: The holding's value times the index's change. Null if it can't be carried.
      - name: modelled_value
        data_type: double
        description: Under `valuation`, its value from its characteristics, if some sales are like it.
      - name: basis
        data_type: varchar
        description: "What `estimated_value` is: `indexed`, `modelled` or `blended`. Null without one."
      - {name: sheet, data_type: varchar, description: "The row's sheet, if the file is a workbook."}
      - {name: series_key, data_type: varchar, description: '{{ doc("series_key") }}'}

  - name: revaluation_summary
    description: One row per index and band of loan to value, with totals.
    columns:
      - &index_id
        name: index_id
        data_type: varchar
        description: Null in the rows of the whole book, and empty for holdings that name no index.
      - &ltv_band
        name: ltv_band
        data_type: varchar
        description: >-
          `all`, a band such as `70% to 80%`, which holds its upper end, `no balance` or `not
          revalued`.
      - &band_no {name: band_no, data_type: integer, description: "The band's place in order. `all` is 0."}
      - &holdings {name: holdings, data_type: bigint, description: The rows of `revaluations`.}
      - &revalued {name: revalued, data_type: bigint, description: Those with an `estimated_value`.}
      - &value {name: value, data_type: double, description: The sum of their own values.}
      - &estimated_value {name: estimated_value, data_type: double, description: The sum over those revalued.}
      - &balance {name: balance, data_type: double, description: The sum of what is owed.}
      - &ltv
        name: ltv
        data_type: double
        description: Total balance over total estimated value, of the holdings that have both.

  - name: revaluation_scenarios
    description: >-
      `revaluation_summary` for each scenario in `reference/scenarios.csv`, after its changes of
      price.
    columns:
      - {name: scenario, data_type: varchar, description: Its name in that file.}
      - *index_id
      - *ltv_band
      - *band_no
      - *holdings
      - *revalued
      - *value
      - *estimated_value
      - *balance
      - *ltv

  - name: valuation_accuracy
    description: >-
      One row per series of an index with `valuation`, and basis: how its values compare with the
      prices of recent sales that the model didn't see. A ratio is a value over a price.
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: segment, data_type: varchar, description: '{{ doc("segment") }}'}
      - name: basis
        data_type: varchar
        description: "`modelled` is of all those sales. `indexed` and `blended` are of the resales."
      - {name: sales, data_type: bigint, description: The sales behind the row.}
      - name: median_absolute_error
        data_type: double
        description: The median distance of a ratio from 1, so 0.08 is 8%.
      - name: share_within_10_pct
        data_type: double
        description: The fraction of ratios from 0.9 to 1.1.
      - {name: median_ratio, data_type: double, description: "Above 1, values are too high."}
      - name: cod
        data_type: double
        description: >-
          The coefficient of dispersion: the ratios' mean distance from their median, as a
          percentage of it.
      - name: prd
        data_type: double
        description: >-
          The price-related differential: the mean ratio over the mean weighted by price. Above 1,
          dear homes are valued low.
      - {name: series_key, data_type: varchar, description: '{{ doc("series_key") }}'}
