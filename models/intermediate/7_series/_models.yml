version: 2

models:
  - name: int_estimates
    description: Gathers every method's estimates.
  - name: int_values_estimated
    description: Gives each published series every period, and applies suspensions.
  - name: int_values_modelled
    description: Fills thin periods from a trend, where `when_thin` has `model`.
  - name: int_values_carried
    description: Fills thin periods with the last value, where `when_thin` has `carry`.
  - name: int_values_deseasonalised
    description: Takes out the seasonal pattern, under `seasonal_adjustment`.
  - name: int_values_computed
    description: Adds intervals and real terms. These are the values before any freeze.
  - name: int_series_computed
    description: Gives each series its name, base, unit and note, before any freeze.
