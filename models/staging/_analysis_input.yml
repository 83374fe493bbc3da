version: 2

sources:
  - name: property_indices_input
    schema: "{{ target.schema }}_input"
    tables:
      - {name: deflators, description: Each index's deflator in the periods that it covers.}
      - {name: holdings, description: "`reference/holdings.csv`."}
