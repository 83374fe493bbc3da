version: 2

models:
  - name: int_spar_ratios
    description: Divides each period's total price by its total appraised value.
  - name: int_spar_estimates
    description: Divides each ratio by the base's.
