version: 2

models:
  - name: index_movers
    description: >-
      One row per index, period and group of its records that moved the headline: ten for the latest
      period, each provisional one and the largest jumps. It names deals, and is never public.
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: period, data_type: varchar, description: '{{ doc("period") }}'}
      - name: rank
        data_type: integer
        description: 1 for the group whose effect is farthest beyond what its size would give by chance.
      - name: kind
        data_type: varchar
        description: "`record`, `date_and_price`, `building`, `place`, `source` or `file`."
      - name: label
        data_type: varchar
        description: What its records share. A record's starts with its id, or its file and line.
      - name: records
        data_type: bigint
        description: Those that are used, with any unpaired sales. An estimate in a period of over 250,000.
      - name: value_without
        data_type: double
        description: The period's value without them. Null if it would then be thin.
      - name: effect_pct
        data_type: double
        description: How far they raise the period against the one before it, in percent. Null likewise.
      - name: is_beyond_chance
        data_type: boolean
        description: Whether the effect is more than any group of this kind and size is likely to have.
