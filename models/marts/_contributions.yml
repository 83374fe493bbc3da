version: 2

models:
  - name: index_contributions
    description: >-
      One row per index, segment, period and factor: the parts of the change since the last period
      with a value of its own. A hedonic index's parts add up to the change in the log of the
      geometric mean price, and a stock-weighted or panel index's to its own log change. A freeze
      does not apply to it.
    columns:
      - name: index_id
        data_type: varchar
        description: '{{ doc("index_id") }}'
      - name: segment
        data_type: varchar
        description: '{{ doc("segment") }}'
      - name: period
        data_type: varchar
        description: '{{ doc("period") }}'
      - name: factor
        data_type: varchar
        description: >-
          Hedonic: `price` (the index itself), a variable, `a + b` for variables that the data can't
          tell apart, or `unattributed`. Other methods: a cell.
      - name: log_change
        data_type: double
        description: The factor's part, as a difference of natural logs. 0.01 is about 1%.
