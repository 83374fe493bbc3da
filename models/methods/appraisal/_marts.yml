version: 2

models:
  - name: appraisal_returns
    description: >-
      One row per appraisal index, segment and period that has valuations. The returns are null in
      a period that no link ends in.
    config: &mart {schema: null, tags: [mart], contract: {enforced: true}}
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: segment, data_type: varchar, description: '{{ doc("segment") }}'}
      - {name: period, data_type: varchar, description: '{{ doc("period") }}'}
      - name: from_period
        data_type: varchar
        description: The period from which the returns are measured.
      - name: properties
        data_type: bigint
        description: The properties valued in both periods. With no link, those valued in this one.
      - name: capital_employed
        data_type: double
        description: Their opening values plus capital expenditure.
      - name: capital_growth_pct
        data_type: double
        description: Appraised capital growth, in percent of the capital employed.
      - name: income_return_pct
        data_type: double
        description: Net income, in percent of the capital employed.
      - {name: total_return_pct, data_type: double, description: The sum of those two.}
      - name: desmoothed_growth_pct
        data_type: double
        description: Capital growth after `desmooth`. Null without it, and in the first link.
      - name: smoothing
        data_type: double
        description: The parameter of `desmooth`, given or estimated. Null without it.
      - name: portfolio_value
        data_type: double
        description: The value of every property valued in the period.
      - name: coverage_pct
        data_type: double
        description: That value in percent of `market_size`. Null without one, and in a sub-index.
      - {name: series_key, data_type: varchar, description: '{{ doc("series_key") }}'}
