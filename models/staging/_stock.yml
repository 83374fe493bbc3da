version: 2

sources:
  - name: property_indices_input
    schema: "{{ target.schema }}_input"
    tables:
      - {name: stock, description: "`reference/stock.csv`."}
