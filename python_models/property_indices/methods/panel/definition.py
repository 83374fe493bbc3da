"""The keys of `method: panel`."""

from typing import Annotated, Literal

from pydantic import Field, PositiveInt

from property_indices.definitions.common import Definition

Fraction = Annotated[float, Field(ge=0, lt=1)]


class Panel(Definition):
    """Valuers' estimates for notional buildings at fixed points."""

    title = "Panel of valuers"
    summary = (
        "Valuers price the same notional buildings each period. It rests on their opinions, not"
        " on deals."
    )
    counted = "returns"
    input = "panel"

    method: Literal["panel"]
    measure: Literal["value", "rent"] = "value"
    """Market value, or effective market rent."""
    operating_costs: Fraction = 0
    """The fraction of the rent that the owner spends, in the net initial yield."""
    purchase_costs: Fraction = 0
    """A buyer's costs as a fraction of the value, in the net initial yield."""
    min_yield: Fraction = 0.005
    """A return whose year's rent is a smaller fraction of its value stops the build."""
    max_yield: Annotated[float, Field(gt=0, le=100)] = 0.3
    """So does one whose year's rent is a larger fraction."""
    min_observations: PositiveInt = 3
    """With fewer valuers than this, a point is thin."""
    max_deviation: Fraction = 0.15
    """A return further than this fraction from its point's median is flagged as far out."""
    max_bias: Fraction = 0.10
    """A valuer whose mean deviation is beyond this fraction is flagged as biased."""
    stale_after: Annotated[int, Field(ge=2)] = 4
    """A valuer's figure is flagged as stale once it is the same in this many returns in a row."""

    @property
    def unit(self) -> str:
        return "{currency} per m²" + (" a month" if self.measure == "rent" else "")
