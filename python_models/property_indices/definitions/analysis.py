"""The keys of a definition that ask for more than the index itself."""

from typing import Any, ClassVar, get_args

from property_indices.definitions.parts import Strict, Text

# `when_thin: model` weights periods by their precision, so it needs a method with standard errors.
MODELLED_METHODS = frozenset({"hedonic", "median", "repeat_sales", "spar", "stock_weighted"})


class Analysis(Strict):
    remedies: ClassVar[tuple[Any, ...]]

    seasonal_adjustment: bool = False
    """Add `index_value_sa`. It needs three years of values."""
    deflator: Text | None = None
    """Add `index_value_real`, from `reference/NAME.csv` with the columns `date, value`."""
    backtest: bool = False
    """Measure error on held-out records, volatility and revision, in `index_quality`."""

    @classmethod
    def __pydantic_init_subclass__(cls, **keywords: Any) -> None:
        """The model is no method's own remedy: it works on what any of them estimates."""
        method = cls.model_fields.get("method")
        if method and MODELLED_METHODS.intersection(get_args(method.annotation)):
            cls.remedies = tuple(dict.fromkeys((*cls.remedies, "model")))
