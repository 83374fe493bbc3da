"""The keys of `method: hedonic`."""

from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import Field, PositiveInt, model_validator

from property_indices.common.columns import column_name
from property_indices.common.errors import suggest
from property_indices.definitions.common import SampledDefinition
from property_indices.definitions.parts import ColumnName, Columns, Terms, Variable

MAX_NUMERIC = 30

Formula = Literal[
    "fisher",
    "laspeyres",
    "paasche",
    "characteristics",
    "time_dummy",
    "rolling_time_dummy",
    "repricing",
]


class Hedonic(SampledDefinition):
    """Regressions of price on the property's characteristics."""

    title = "Mix-adjusted (hedonic)"
    summary = (
        "Regressions of price on the properties' characteristics compare like with like, so that"
        " a change in what was sold does not pass for a change in prices."
    )
    explains_mix = True
    remedies = ("suppress", "carry", "widen", "model")
    # Time dummies share the characteristics' prices, so even a single record gives an estimate.
    period_by_period = {"formula": "time_dummy", "chained": False}

    method: Literal["hedonic"]
    formula: Formula = "fisher"
    """How the regressions become an index."""
    chained: bool = False
    """Multiply up links between neighbouring periods, instead of comparing each with the base."""
    window: Annotated[int, Field(ge=2)] = 5
    """The periods in each regression of `rolling_time_dummy`."""
    numeric: Annotated[Terms, Field(max_length=MAX_NUMERIC)] = []
    """Numeric variables: a column, or `ln(column)`."""
    categorical: Columns = []
    """Columns whose values each get a dummy."""
    optional: Terms = []
    """Variables that are dropped, with a note, where the input lacks them."""
    stand_ins: dict[ColumnName, Terms] = {}
    """A categorical column, and the optional variables that it replaces once all are dropped."""
    min_observations: PositiveInt = 30
    """With fewer records than this, a period is thin."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        columns = [*(Variable.parse(term).column for term in self.numeric), *self.categorical]
        for term in self.optional:
            if Variable.parse(term).column not in columns:
                raise ValueError(
                    f"optional: '{term}' is under neither numeric nor categorical. "
                    + suggest(term, columns)
                )
        for column in columns:
            if column in ("price", "price_per_sqm", "price_per_sqft"):
                raise ValueError(f"'{column}' can't explain the price. Take it off the variables")
        if self.is_pooled and self.chained:
            raise ValueError(f"chained: the formula {self.formula} has no links. Remove the key")
        if self.is_pooled and "widen" in self.when_thin:
            raise ValueError(f"when_thin: {self.formula} pools periods already. Remove 'widen'")
        return self

    @property
    def is_pooled(self) -> bool:
        return self.formula in ("time_dummy", "rolling_time_dummy")

    def is_optional(self, term: str) -> bool:
        optional = {Variable.parse(listed).column for listed in self.optional}
        return Variable.parse(column_name(term)).column in optional

    @property
    def levels(self) -> list[str]:
        return list(dict.fromkeys([*self.categorical, *self.stand_ins]))

    @property
    def optional_levels(self) -> list[str]:
        return [
            column
            for column in self.levels
            if self.is_optional(column) or column not in self.categorical
        ]

    @property
    def variables(self) -> list[Variable]:
        """ln(price) comes first. The linear model also needs the price itself, which comes last."""
        regressors = [
            replace(Variable.parse(term), is_optional=self.is_optional(term))
            for term in dict.fromkeys(self.numeric)
        ]
        linear = [Variable("price")] if self.formula == "characteristics" else []
        return [Variable("price", is_log=True), *regressors, *linear]
