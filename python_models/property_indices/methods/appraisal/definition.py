"""The keys of `method: appraisal`."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from property_indices.common.periods import MONTHS, parse_period
from property_indices.definitions.common import Definition
from property_indices.definitions.parts import Text

Size = Annotated[float, Field(gt=0, allow_inf_nan=False)]


class Appraisal(Definition):
    """Chain-linked returns of a portfolio, from its valuations and cash flows."""

    title = "Appraisal-based"
    summary = "It follows the valuations of the same properties from one period to the next."
    counted = "properties"
    input = "appraisals"

    method: Literal["appraisal"]
    measure: Literal["total_return", "capital_growth", "income_return"] = "total_return"
    """The return that is compounded."""
    market_size: Size | dict[Text, Size] | None = None
    """The value of the whole market, for coverage: a number, or one from each period onward."""
    desmooth: Annotated[float, Field(ge=0, lt=1)] | Literal["estimate"] | None = None
    """De-smooth capital growth: the weight that valuers give to the past, or `estimate`."""

    @field_validator("market_size")
    @classmethod
    def _keys_are_periods(cls, size: float | dict[str, float] | None) -> object:
        for period in size if isinstance(size, dict) else ():
            if parse_period(period) is None:
                raise ValueError(f"'{period}' is not a period. Write it like 2016 or 2016-Q1")
        return size

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.desmooth is not None and self.measure == "income_return":
            raise ValueError("desmooth: income is not appraised, so not smoothed. Remove the key")
        return self

    def market_size_in(self, period: int) -> float | None:
        """The latest size given for a period that has begun by this one's end, else the first."""
        if not isinstance(self.market_size, dict):
            return self.market_size
        sizes = sorted(
            (parsed[1] * MONTHS[parsed[0]], size)
            for text, size in self.market_size.items()
            if (parsed := parse_period(text))
        )
        begun = [size for month, size in sizes if month < (period + 1) * MONTHS[self.frequency]]
        return begun[-1] if begun else sizes[0][1] if sizes else None
