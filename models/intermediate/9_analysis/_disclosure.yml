version: 2

models:
  - name: int_sales_counted
    description: The deals that `sales_volumes` counts.
    config: {tags: [rows]}
  - name: int_amount_atoms
    description: Finds the records that each amount of money rests on, for `public/`.
    config: {contract: {enforced: true}}
    columns:
      - {name: kind, data_type: varchar}
      - {name: atom_key, data_type: ubigint}
      - {name: record_count, data_type: bigint}
      - {name: index_id, data_type: varchar}
      - {name: segment, data_type: varchar}
      - {name: period, data_type: varchar}
      - {name: month_no, data_type: integer}
      - {name: period_months, data_type: integer}
