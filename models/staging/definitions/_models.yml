version: 2

models:
  - name: stg_definitions__indices
    description: Each index's id and name, and a typed column for each key of its definition.
  - name: stg_definitions__variants
    description: Each form in which an index is computed, with the same typed columns.
  - name: stg_definitions__filters
    description: The values that `where` allows or refuses.
  - name: stg_definitions__labels
    description: The text columns under `by`, among a method's levels, and in `trim.within`.
  - name: stg_definitions__numbers
    description: The numeric variables, and the ranges under `where`.
  - name: stg_definitions__fields
    description: Where each column that a definition uses stands in a record.
  - name: stg_definitions__valuation_fields
    description: Where each column that a definition uses stands in a valuation.
  - name: stg_definitions__limits
    description: The bounds in each table that a definition's `limits` names.
  - name: stg_definitions__limit_keys
    description: The values that choose a row of those bounds.
  - name: stg_definitions__exclusions
    description: The audit's wording for each way in which an observation is left out.
