version: 2

models:
  - name: int_repeat_sales_pairs
    description: Pairs each sale with the property's sale before it.
    config: {tags: [rows]}
  - name: int_repeat_sales_exclusions
    description: Lists the sales that are in no pair.
    config: {tags: [rows]}
  - name: int_repeat_sales_sums
    description: Sums the pairs by their two periods.
  - name: int_repeat_sales_estimates
    description: Solves for the index by the `formula`.
