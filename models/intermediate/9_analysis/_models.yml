version: 2

models:
  - name: int_backtest_errors
    description: Scores each training variant on the records that were hidden from it.
  - name: int_holdings_matched
    description: Finds the segments that each holding may be revalued along.
  - name: int_yield_pairs
    description: Pairs each index of rents with its index of prices.
