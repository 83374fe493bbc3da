version: 2

models:
  - name: stg_reference__city_weights
    description: "`reference/city_weights.csv`, keyed for look-ups."
  - name: int_panel_returns
    description: Works out each return's effective rent and value.
  - name: int_panel_valuation_exclusions
    description: Lists the returns that give no price, or whose point is thin.
  - name: int_panel_returns_compared
    description: Compares each return with its peers and its valuer's past.
  - name: int_panel_points
    description: Averages each point over its valuers.
  - name: int_panel_estimates
    description: Chains the weighted changes of the points that two periods share.
  - name: int_panel_contributions
    description: Splits each change among cities and categories.
