version: 2

models:
  - name: int_appraisal_holdings
    description: Finds each property's value and cash flows in each period.
  - name: int_appraisal_links
    description: Sums the gains and the capital employed between pairs of periods.
  - name: int_appraisal_estimates
    description: Chains the returns, and desmooths them if asked.
  - name: int_appraisal_valuation_exclusions
    description: Lists the valuations that no link draws on.
