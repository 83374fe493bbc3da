version: 2

models:
  - name: int_series_modelled
    description: "One row per period of each series that `when_thin: model` changes."
  - name: int_series_deseasonalised
    description: "One row per period with a value, under `seasonal_adjustment: true`."
