"""Hedonic indices, from the sums that SQL makes for each cell and period."""
