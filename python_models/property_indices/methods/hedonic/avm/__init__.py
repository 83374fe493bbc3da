"""The automated valuation model (AVM) behind the key `valuation`."""
