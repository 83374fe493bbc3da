version: 2

models:
  - name: int_profiles
    description: Groups records that are alike in every text column.
  - name: int_profiles_spelled
    description: Gives each value one spelling.
  - name: int_profiles_mapped
    description: Looks up procedures, subtypes, communities and rooms.
  - name: int_buildings
    description: Puts the user's buildings under their communities' official names.
  - name: int_communities
    description: Finds each community's outline and middle.
  - name: int_lease_categories
    description: Takes a doubtful profile's category from leases of the same place.
  - name: int_profiles_located
    description: Adds each profile's building and point.
  - name: int_points_zoned
    description: Takes a doubtful point's category from the zone that it lies in.
  - name: int_point_distances
    description: Measures from each point to the nearest metro, mall and landmark.
  - name: int_profiles_classified
    description: Chooses each profile's category from the stages' answers.
  - name: int_profiles_graded
    description: Chooses each profile's grade.
  - name: int_profiles_cleansed
    description: Gathers all that the cleansing found for each profile.
  - name: int_valuation_profiles
    description: Groups valuations into profiles, and looks up a panel's points.
  - name: int_profile_values
    description: Lists each profile's text values in the form that `where` and `by` compare.
