version: 2

models:
  - name: stg_repeat_sales__pair_rules
    description: The key `pairs`, as rows.
  - name: int_repeat_sales_pairs
    description: Pairs each sale with the property's sale before it, and applies `pairs`.
    config: {tags: [rows]}
  - name: int_repeat_sales_exclusions
    description: Lists the sales that are in no pair.
    config: {tags: [rows]}
  - name: int_repeat_sales_series_pairs
    description: Lists the pairs that count in each series.
    config: {tags: [rows]}
  - name: int_repeat_sales_quick_resales
    description: Measures how far the resales within a year move the index.
  - name: int_repeat_sales_sums
    description: Sums the pairs by their two periods.
    config: {contract: {enforced: true}}
    columns:
      - {name: index_key, data_type: integer}
      - {name: segment, data_type: varchar}
      - {name: first_period_no, data_type: integer}
      - {name: second_period_no, data_type: integer}
      - {name: cluster_key, data_type: ubigint}
      - {name: record_count, data_type: bigint}
      - {name: means, data_type: 'double[]'}
      - {name: comoments, data_type: 'double[]'}
  - name: int_repeat_sales_estimates
    description: Solves for the index by the `formula`.
