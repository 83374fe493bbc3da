"""The SPAR method: the ratio of sale prices to appraised values."""
