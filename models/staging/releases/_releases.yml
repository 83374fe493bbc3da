version: 2

sources:
  - name: property_indices_input
    schema: "{{ target.schema }}_input"
    tables:
      - {name: publication, description: "Whether this build is a release, and which it follows."}
      - {name: released_indices, description: What each index's last release binds it to.}
      - {name: released_values, description: "`index_values` of those last releases."}
      - {name: released_series, description: "`index_series` of those last releases."}
      - {name: released_vintages, description: The values of every release before `as_of`.}
      - {name: released_announcements, description: Their announcements.}
