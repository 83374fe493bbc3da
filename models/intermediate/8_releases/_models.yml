version: 2

models:
  - name: int_release_links
    description: Finds the factors that link new values on to frozen ones.
    config: {meta: {needs: released_indices}}
  - name: int_values_linked
    description: Keeps the frozen values, links the others on, and works out the changes.
  - name: int_release_rescales
    description: Finds the factors that move frozen series to a new base year.
  - name: int_values_published
    description: Applies those, and adds each value's average price, `quality` and `is_final`.
  - name: int_series_published
    description: Keeps the spelling and base of a series that has frozen values.
  - name: int_values_revised
    description: Finds the values that differ from the last release.
  - name: int_record_changes
    description: Counts the records added, removed or changed behind each revision.
    config: {meta: {needs: released_indices}}
  - name: int_changes_announced
    description: Words the reversals, large revisions, restatements, corrections and changes of method.
  - name: int_gaps_announced
    description: Words the series that are newly thin, suspended or discontinued.
  - name: int_release_observations
    description: What a release keeps of each observation, to explain later revisions.
    config: {tags: [rows]}
  - name: int_release_valuations
    description: What a release keeps of each valuation, to explain later revisions.
  - name: int_release_dates
    description: Works out the day on which each value is due.
