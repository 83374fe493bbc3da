version: 2

seeds:
  - name: evidence_kinds
    description: One row per kind of evidence of a price, strongest first.
    config:
      column_types:
        evidence: varchar
        precedence: integer
        is_completed: boolean
        is_asking: boolean
    columns:
      - name: evidence
        description: A value of the records' column `evidence`.
      - name: precedence
        description: 1 is the strongest.
      - name: is_completed
        description: A deal that was done. Nothing supersedes it.
      - name: is_asking
        description: An asking price, which `asking_discount` lowers.

  - name: address_words
    description: >-
      One row per word of an address that is replaced before addresses are compared.
      Model-labelled.
    config:
      column_types:
        word: varchar
        standard_word: varchar
    columns:
      - name: word
        description: One word, such as `st`.
      - name: standard_word
        description: What it stands for, such as `street`. If blank, the word is dropped.
