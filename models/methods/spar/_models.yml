version: 2

models:
  - name: int_spar_ratios
    description: Divides each period's total price by its total appraised value.
    config: {contract: {enforced: true}}
    columns:
      - {name: index_key, data_type: integer}
      - {name: segment, data_type: varchar}
      - {name: period_no, data_type: integer}
      - {name: record_count, data_type: bigint}
      - {name: ratio, data_type: double}
      - {name: log_variance, data_type: double}
  - name: int_spar_estimates
    description: Divides each ratio by the base's.
