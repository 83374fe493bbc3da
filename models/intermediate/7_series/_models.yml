version: 2

models:
  - name: int_estimates_by_methods
    description: Gathers every method's estimates, of segments or of strata.
  - name: int_values_modelled
    description: Models the zones of `local`, and the thin periods of `when_thin`.
  - name: int_places
    description: Finds the centre and the outlines of each zone and named place, and what a zone lies within.
    config: {contract: {enforced: true}}
    columns:
      - {name: index_key, data_type: integer}
      - {name: segment, data_type: varchar}
      - {name: is_zone, data_type: boolean}
      - {name: name, data_type: varchar}
      - {name: market_key, data_type: varchar}
      - {name: outline_keys, data_type: "integer[]"}
      - {name: within, data_type: varchar}
      - {name: latitude, data_type: double}
      - {name: longitude, data_type: double}
  - name: int_estimates_modelled
    description: Puts the modelled values among the methods' own, for strata and for errors.
  - name: int_latest_periods
    description: Finds each index's latest period, from which its revision policy counts back.
  - name: int_part_periods
    description: Finds the last periods that their records don't yet fill.
  - name: int_values_released
    description: Decides which of the released values are frozen.
  - name: int_strata
    description: Lists the strata of each index with `aggregate`.
  - name: int_stratum_segments
    description: Lists the segments that each stratum counts in.
  - name: int_stratum_estimates
    description: Each stratum's own series, with its gaps.
  - name: int_stratum_weights
    description: Gathers what may weight each stratum, from sales, a table or a frozen year.
  - name: int_strata_filled
    description: Price-updates the weights, and fills each stratum's gaps from those most like it.
  - name: int_strata_lost
    description: Finds the strata that had a weight in a frozen year, and can't take it now.
  - name: int_aggregate_gaps
    description: Measures how much of each segment its weighted strata leave out.
  - name: int_aggregates
    description: Takes each segment's weighted mean of its strata's changes, chains it, and sets the base.
  - name: int_estimates
    description: Every variant's estimates of its segments, aggregated or not.
  - name: int_values_estimated
    description: Gives each published series every period, and applies suspensions.
  - name: int_values_carried
    description: Withholds a lone value, and fills thin periods with the last one under `carry`.
  - name: int_values_deseasonalised
    description: Takes out the seasonal pattern, under `seasonal_adjustment`.
  - name: int_series_bases
    description: Finds the periods whose mean is 100, and their average price and deflator.
  - name: int_value_errors
    description: Works out the errors of values and changes from the covariances.
  - name: int_values_computed
    description: Applies a base year, and adds intervals and real terms. These are the values before any freeze.
  - name: int_series_thin
    description: Finds the thin series, and the frequency that would suit each.
  - name: int_series_computed
    description: Gives each series its name, base, unit and note, before any freeze.
