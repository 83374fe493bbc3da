version: 2

models:
  - name: stg_definitions__exclusions
    description: The audit's wording for each way in which an observation is left out.
