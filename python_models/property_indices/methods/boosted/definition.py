"""The keys of `method: boosted`."""

from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import Field, PositiveInt, model_validator

from property_indices.definitions.common import AggregableDefinition
from property_indices.definitions.parts import Columns, Terms, Variable
from property_indices.engine.trees import FEWEST_RECORDS, require_learnable


class Boosted(AggregableDefinition):
    """Gradient-boosted trees learn each property's quality, and the index follows price less it."""

    title = "Mix-adjusted (boosted trees)"
    summary = (
        "A machine-learned model judges each property from its characteristics, so that a change"
        " in what was sold does not pass for a change in prices."
    )
    has_regressors = True
    remedies = ("suppress", "carry", "model")

    method: Literal["boosted"]
    numeric: Annotated[Terms, Field(max_length=30)] = []
    """Numeric variables, such as `area_sqm`, `latitude` and `longitude`."""
    categorical: Columns = []
    """Columns whose values have no order."""
    missing: Literal["exclude", "indicator"] = "exclude"
    """With `indicator`, a record that lacks a number stays, and the trees learn what that means."""
    min_observations: PositiveInt = 30
    """With fewer records than this, a period is thin."""
    rounds: Annotated[int, Field(ge=1, le=10)] = 2
    """How often the trend is taken out and the trees are fitted anew."""
    sample_size: Annotated[int, Field(ge=FEWEST_RECORDS, le=2_000_000)] = 100_000
    """The most records that the trees learn from. Every record is scored."""
    seed: Annotated[int, Field(ge=0, lt=2**31)] = 1
    """It decides the sample and the folds."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        columns = [*(Variable.parse(term).column for term in self.numeric), *self.categorical]
        if not columns:
            raise ValueError("it has no variable to learn from. List some under numeric")
        require_learnable("boosted", columns)
        return self

    @property
    def levels(self) -> list[str]:
        """In order of name, like `variables`, since trees break ties by position."""
        return sorted(set(self.categorical))

    @property
    def variables(self) -> list[Variable]:
        """ln(price) comes first."""
        numbers = [Variable.parse(term) for term in sorted(set(self.numeric))]
        if self.missing == "indicator":
            numbers = [replace(number, may_lack=True) for number in numbers]
        return [Variable("price", is_log=True), *numbers]
