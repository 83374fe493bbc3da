"""The keys of a definition that ask for more than the index itself."""

from property_indices.definitions.parts import Strict, Text


class Analysis(Strict):
    seasonal_adjustment: bool = False
    """Add `index_value_sa`. It needs three years of values."""
    deflator: Text | None = None
    """Add `index_value_real`, from `reference/NAME.csv` with the columns `date, value`."""
    backtest: bool = False
    """Measure error on held-out records, volatility and revision, in `index_quality`."""
