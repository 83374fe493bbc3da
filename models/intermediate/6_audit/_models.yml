version: 2

models:
  - name: int_observations_audited
    description: Adds the methods' own exclusions.
    config: {tags: [rows]}
  - name: int_observation_counts
    description: Counts observations by variant, profile and exclusion.
    config: {contract: {enforced: true}}
    columns:
      - {name: index_key, data_type: integer}
      - {name: profile_key, data_type: ubigint}
      - {name: exclusion, data_type: varchar}
      - {name: lacking_bits, data_type: bigint}
      - {name: reason, data_type: varchar}
      - {name: detail, data_type: varchar}
      - {name: record_count, data_type: bigint}
  - name: int_valuations_audited
    description: Adds the methods' own exclusions of valuations.
  - name: int_index_currencies
    description: Finds the currencies among the rows that each variant uses.
  - name: int_asking_notes
    description: Says which indices leave asking prices out, or use them undiscounted.
  - name: int_used_prices
    description: Sums the used prices by cell and period, for weights, average prices and part periods.
    config: {contract: {enforced: true}}
    columns:
      - {name: index_key, data_type: integer}
      - {name: cell_key, data_type: ubigint}
      - {name: period_no, data_type: integer}
      - {name: is_unpaired, data_type: boolean}
      - {name: record_count, data_type: bigint}
      - {name: price_sum, data_type: 'decimal(38, 6)'}
      - {name: log_price_sum, data_type: 'decimal(38, 14)'}
      - {name: last_date, data_type: date}
      - {name: least_day, data_type: integer}
      - {name: greatest_day, data_type: integer}
  - name: int_wild_values
    description: Finds the prices and variables that lie absurdly far from the rest.
    config: {contract: {enforced: true}}
    columns:
      - {name: index_key, data_type: integer}
      - {name: field, data_type: varchar}
      - {name: value, data_type: double}
      - {name: nearest_value, data_type: double}
      - {name: record_count, data_type: bigint}
      - {name: file, data_type: varchar}
      - {name: sheet, data_type: varchar}
      - {name: line, data_type: bigint}
