version: 2

seeds:
  - name: dld_procedures
    description: >-
      One row per group and procedure of the Dubai Land Department's register. The kinds are
      model-labelled.
    config:
      column_types:
        procedure_group: varchar
        procedure: varchar
        official_procedure: varchar
        procedure_kind: varchar
    columns:
      - name: procedure_group
        description: "`sales`, `mortgages` or `gifts`."
      - name: procedure
        description: The procedure as either layout spells it.
      - name: official_procedure
        description: Dubai Pulse's spelling, so that one procedure is one level in a regression.
      - name: procedure_kind
        description: >-
          `sale`, `delayed_sale`, `lease_to_own`, `mortgage`, `gift` or `other`. The first two are
          at arm's length.

  - name: subtypes
    description: >-
      One row per market, subtype, usage and property type; the matching row with most keys wins.
      Model-labelled.
    config:
      column_types:
        market: varchar
        subtype: varchar
        usage: varchar
        property_type: varchar
        category: varchar
        grade: varchar
    columns:
      - name: market
        description: The market whose records the row applies to.
      - name: subtype
        description: The subtype as the source spells it.
      - name: usage
        description: The record's usage. Blank matches any.
      - name: property_type
        description: >-
          The record's property type, such as Land, Building, Unit or Villa. Blank matches any.
      - name: category
        description: >-
          The category. Null where the subtype leaves doubt, so that the later stages try.
      - name: grade
        description: The grade, only where the subtype implies it.

  - name: usages
    description: >-
      One row per market, property type and usage that leave no doubt about the category: the last
      resort. Model-labelled.
    config:
      column_types:
        market: varchar
        property_type: varchar
        usage: varchar
        category: varchar
    columns:
      - name: market
        description: The market whose records the row applies to.
      - name: property_type
        description: The record's property type.
      - name: usage
        description: The record's usage. Blank matches any.
      - name: category
        description: The category.

  - name: community_names
    description: >-
      One row per market and name of a place. Every official name also maps to itself.
      Model-labelled.
    config:
      column_types:
        market: varchar
        name: varchar
        community: varchar
    columns:
      - name: market
        description: The market whose records the row applies to.
      - name: name
        description: An official name, another spelling, a former name or a marketing name.
      - name: community
        description: The official name, as it is displayed.

  - name: dld_rooms
    description: >-
      One row per spelling of a number of rooms in the Land Department's and Ejari's files.
      Model-labelled.
    config:
      column_types:
        rooms: varchar
        official_rooms: varchar
    columns:
      - name: rooms
        description: The text as the file gives it.
      - name: official_rooms
        description: Dubai Pulse's spelling. Null where the text counts no rooms.

  - name: dld_published_limits
    description: >-
      One row per category and grade of the two tables of limits in the Dubai Land Department's and
      JLL's commercial methodology (November 2021).
    config:
      column_types:
        category: varchar
        grade: varchar
        min_area_sqm: double
        max_area_sqm: double
        min_price: double
        max_price: double
    columns:
      - name: category
        description: The commercial category.
      - name: grade
        description: The grade. Blank matches any.
      - name: min_area_sqm
        description: Smallest area kept, in square metres.
      - name: max_area_sqm
        description: Largest area kept, in square metres.
      - name: min_price
        description: Lowest price kept, in AED.
      - name: max_price
        description: Highest price kept, in AED.

  - name: dubai_residential_limits
    description: >-
      One row per deal, category and community; the matching row with most keys wins whole. The
      bounds are this project's own, and wide enough to catch errors only.
    config:
      column_types:
        deal: varchar
        category: varchar
        community: varchar
        min_area_sqft: double
        max_area_sqft: double
        min_price_per_sqft: double
        max_price_per_sqft: double
    columns:
      - name: deal
        description: "`sale` or `rent`."
      - name: category
        description: "`apartment`, `townhouse` or `villa`."
      - name: community
        description: The official name of a prime community. Blank matches any.
      - name: min_area_sqft
        description: Smallest area kept, in square feet.
      - name: max_area_sqft
        description: Largest area kept, in square feet.
      - name: min_price_per_sqft
        description: Lowest price or annual rent kept, in AED per square foot.
      - name: max_price_per_sqft
        description: Highest price or annual rent kept, in AED per square foot.

  - name: grades
    description: One row per market, category and grade that the category can have.
    config:
      column_types:
        market: varchar
        category: varchar
        grade: varchar
        is_default: boolean
    columns:
      - name: market
        description: The market that the row is for.
      - name: category
        description: A category that has grades. Any other has the grade `other`.
      - name: grade
        description: A grade that a building can pass on to records of this category.
      - name: is_default
        description: Whether a record that nothing else grades gets this grade.

  - name: exclusion_rules
    description: One row per rule by which an index leaves out a record that is in its scope.
    config:
      column_types:
        rule: varchar
        reason: varchar
        detail: varchar
    columns:
      - name: rule
        description: The rule's name in the models.
      - name: reason
        description: The `reason` that `observation_audit` gives for it.
      - name: detail
        description: The `detail` that `observation_audit` gives for it.
