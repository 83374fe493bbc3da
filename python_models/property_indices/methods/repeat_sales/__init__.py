"""Repeat-sales indices, from the sums that SQL makes for each two periods."""
