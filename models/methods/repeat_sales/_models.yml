version: 2

anchors:
  # The rule of the macro `is_enabled`.
  - &enabled >-
    {%- set given = var('definitions', none) or {} -%}
    {%- set named = (given.indices or []) | map(attribute='method', default='') | list -%}
    {%- set chosen = var('methods', none) or (not given.include and '' not in named and named) -%}
    {{- (not chosen or 'repeat_sales' in chosen | string) | as_bool -}}

models:
  - name: int_repeat_sales_candidates
    description: Pairs each sale with the property's sale before it, and applies `pairs`.
    config: {enabled: *enabled, tags: [rows]}
  - name: int_repeat_sales_samples
    description: Draws the pairs that the screen learns from.
    config: {enabled: *enabled, contract: {enforced: true}}
    columns:
      - {name: index_key, data_type: integer}
      - {name: cell_key, data_type: ubigint}
      - {name: period_no, data_type: integer}
      - {name: value, data_type: double}
      - {name: numbers, data_type: 'double[]'}
      - {name: record_count, data_type: bigint}
  - name: int_repeat_sales_fits
    description: Fits the market's change to those pairs, for the screen to hold each pair against.
    config: {enabled: *enabled}
  - name: int_repeat_sales_gains
    description: Sums what quick resales and other pairs gain, by their two periods.
    config: {enabled: *enabled, contract: {enforced: true}}
    columns:
      - {name: index_key, data_type: integer}
      - {name: previous_period_no, data_type: integer}
      - {name: period_no, data_type: integer}
      - {name: is_quick, data_type: boolean}
      - {name: pair_count, data_type: bigint}
      - {name: gain_sum, data_type: double}
      - {name: square_sum, data_type: double}
  - name: int_repeat_sales_quick_resales
    description: Finds the variants that have too few other pairs to give up their quick resales.
    config: {enabled: *enabled}
  - name: int_repeat_sales_pairs
    description: Applies the screen to the pairs.
    config: {enabled: *enabled, tags: [rows]}
  - name: int_repeat_sales_exclusions
    description: Lists the sales that are in no pair.
    config: {enabled: *enabled, tags: [rows]}
  - name: int_repeat_sales_series_pairs
    description: Lists the pairs that count in each series.
    config: {enabled: *enabled, tags: [rows]}
  - name: int_repeat_sales_sums
    description: Sums the pairs by their two periods.
    config: {enabled: *enabled, contract: {enforced: true}}
    columns:
      - {name: index_key, data_type: integer}
      - {name: segment, data_type: varchar}
      - {name: first_period_no, data_type: integer}
      - {name: second_period_no, data_type: integer}
      - {name: cluster_key, data_type: ubigint}
      - {name: record_count, data_type: bigint}
      - {name: means, data_type: 'double[]'}
      - {name: comoments, data_type: 'double[]'}
  - name: int_repeat_sales_periods
    description: Lists the periods in which each series has a sale.
    config: {enabled: *enabled, contract: {enforced: true}}
    columns:
      - {name: index_key, data_type: integer}
      - {name: segment, data_type: varchar}
      - {name: is_zone, data_type: boolean}
      - {name: period_no, data_type: integer}
  - name: int_repeat_sales_estimates
    description: Solves for the index by the `formula`.
    config: {enabled: *enabled}
