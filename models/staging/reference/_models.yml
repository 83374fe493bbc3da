version: 2

models:
  - name: stg_reference__community_names
    description: The official name of each community, from the seed and the user.
  - name: stg_reference__notional_buildings
    description: The area of each building that a panel values.
  - name: stg_reference__panel_names
    description: The published name for each spelling of a panel's city or category.
    # Five nodes read these two, and their patterns are slow to plan.
    config: {materialized: table}
  - name: stg_reference__panel_points
    description: The points that a panel is expected to value.
    config: {materialized: table}
