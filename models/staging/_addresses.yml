version: 2

sources:
  - name: property_indices_input
    schema: "{{ target.schema }}_input"
    tables:
      - {name: address_words, description: The user's additions to the seed.}
