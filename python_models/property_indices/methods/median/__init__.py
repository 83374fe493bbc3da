"""The median method: a moving average of each period's typical price."""
