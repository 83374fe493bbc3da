"""The review of a period: the groups of records that moved it, and how it differs from usual."""
