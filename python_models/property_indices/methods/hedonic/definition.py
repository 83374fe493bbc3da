"""The keys of `method: hedonic`."""

from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PositiveFloat, PositiveInt, model_validator

from property_indices.common.columns import column_name
from property_indices.common.errors import suggest
from property_indices.definitions.common import ZonedDefinition
from property_indices.definitions.parts import ColumnName, Columns, Strict, Terms, Traits, Variable
from property_indices.engine.trees import require_learnable

MAX_NUMERIC = 30

Formula = Literal[
    "fisher",
    "laspeyres",
    "paasche",
    "characteristics",
    "time_dummy",
    "rolling_time_dummy",
    "repricing",
    "geks",
]
Splice = Literal["movement", "window", "half", "mean"]


class Outliers(Strict):
    """Leave out the records that each period's own regression shows to be far from the rest."""

    residual: PositiveFloat | None = None
    """The largest studentised residual that stays. 3 is usual."""
    cooks: PositiveFloat | None = None
    """The largest Cook's distance that stays, times the period's number of records. 4 is usual."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.residual is None and self.cooks is None:
            raise ValueError("it is empty. Give residual: 3, or cooks: 4")
        return self


class MoreVariables(Strict):
    """What a home is valued from, beside the index's variables and any coordinates."""

    numeric: Annotated[Terms, Field(max_length=MAX_NUMERIC)] = []
    """Numeric variables: a column, or `ln(column)`."""
    categorical: Columns = []
    """Columns whose values have no order."""


def _as_variables(value: Any) -> Any:
    if not isinstance(value, bool | dict | MoreVariables | None):
        raise ValueError("give true, or more variables, as in {numeric: [beds]}")
    return {} if value is True else None if value is False else value


class Hedonic(ZonedDefinition):
    """Regressions of price on the property's characteristics."""

    title = "Mix-adjusted (hedonic)"
    summary = (
        "Regressions of price on the properties' characteristics compare like with like, so that"
        " a change in what was sold does not pass for a change in prices."
    )
    explains_mix = True
    has_regressors = True
    remedies = ("suppress", "carry", "widen", "model")
    # Time dummies share the characteristics' prices, so even a single record gives an estimate.
    period_by_period = dict(formula="time_dummy", chained=False, splice="movement", cluster_by=None)
    exclusions = {
        "far_from_fit": ("outlier", "its studentised residual is beyond the limit under outliers"),
        "sways_fit": ("outlier", "its Cook's distance is over the limit under outliers"),
    }

    method: Literal["hedonic"]
    formula: Formula = "fisher"
    """How the regressions become an index."""
    chained: bool = False
    """Multiply up links between neighbouring periods, instead of comparing each with the base."""
    window: Annotated[int, Field(ge=2)] | None = None
    """The periods in each window of `rolling_time_dummy` (5), or of `geks`, which then rolls."""
    splice: Splice = "movement"
    """The period of each new window on which it is joined to the index so far."""
    numeric: Annotated[Terms, Field(max_length=MAX_NUMERIC)] = []
    """Numeric variables: a column, or `ln(column)`."""
    categorical: Columns = []
    """Columns whose values each get a dummy."""
    places: Annotated[Columns, Field(max_length=8)] = []
    """From narrow to wide. A record gets the effect of its narrowest place with three records."""
    optional: Terms = []
    """Variables that are dropped, with a note, where the input lacks them."""
    stand_ins: dict[ColumnName, Terms] = {}
    """A categorical column, and the optional variables that it replaces once all are dropped."""
    missing: Literal["exclude", "indicator"] = "exclude"
    """With `indicator`, a record that lacks a number stays, and gets a dummy."""
    outliers: Outliers | None = None
    """Leave out records by their residuals, after the trim."""
    estimator: Literal["ols", "huber"] = "ols"
    """`huber` gives less weight to prices that are far from the fit."""
    cluster_by: ColumnName | None = None
    """Let the errors of records that share this column's value, such as a building, be related."""
    min_observations: PositiveInt = 30
    """With fewer records than this, a period is thin. Under `aggregate` the default is 10."""
    valuation: Annotated[
        MoreVariables | None,
        BeforeValidator(_as_variables, json_schema_input_type=bool | MoreVariables | None),
    ] = None
    """Value each holding from its characteristics too: `true`, or more variables to use."""

    @model_validator(mode="before")
    @classmethod
    def _dependent_defaults(cls, keys: Any) -> Any:
        if not isinstance(keys, dict):
            return keys
        if keys.get("formula") != "geks" and keys.get("window") is None:
            keys = keys | {"window": 5}
        # A stratum's noise averages out, while a stratum that is imputed biases the mean.
        return {"min_observations": 10} | keys if keys.get("aggregate") else keys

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
        for column in self.places:
            if [*self.places, *self.categorical, *self.stand_ins].count(column) > 1:
                raise ValueError(
                    f"places: '{column}' is named twice, or is under categorical or stand_ins "
                    "too. Name it once, under places"
                )
        if (self.is_pooled or self.formula == "geks") and self.chained:
            raise ValueError(f"chained: the formula {self.formula} has no links. Remove the key")
        if self.is_pooled and "widen" in self.when_thin:
            raise ValueError(f"when_thin: {self.formula} pools periods already. Remove 'widen'")
        if self.splice != "movement" and not self.rolls:
            raise ValueError("splice: it needs rolling_time_dummy, or geks with a window")
        if self.estimator == "huber" and self.formula == "repricing":
            raise ValueError("estimator: repricing takes a plain mean of prices. Use paasche")
        if self.cluster_by and self.is_robust:
            raise ValueError("cluster_by: its errors are robust already. Remove standard_errors")
        if avm := self.avm:
            require_learnable("valuation", [*(one.column for one in avm.numbers), *avm.labels])
        return self

    @property
    def screens_by_fit(self) -> bool:
        return self.outliers is None and self.estimator != "huber"

    @property
    def rolls(self) -> bool:
        return self.formula in ("rolling_time_dummy", "geks") and self.window is not None

    @property
    def is_pooled(self) -> bool:
        return self.formula in ("time_dummy", "rolling_time_dummy")

    def is_optional(self, term: str) -> bool:
        optional = {Variable.parse(listed).column for listed in self.optional}
        return Variable.parse(column_name(term)).column in optional

    @property
    def levels(self) -> list[str]:
        clusters = [self.cluster_by] if self.cluster_by else []
        return list(dict.fromkeys([*self.categorical, *self.stand_ins, *self.places, *clusters]))

    @property
    def optional_levels(self) -> list[str]:
        return [
            column
            for column in dict.fromkeys([*self.categorical, *self.stand_ins])
            if self.is_optional(column) or column not in self.categorical
        ]

    @property
    def avm(self) -> Traits | None:
        """In order of name, since trees break ties by position."""
        if not (more := self.valuation):
            return None
        terms = sorted({*self.numeric, *more.numeric} - {"latitude", "longitude"})
        labels = {*self.levels, *more.categorical, *self.strata_columns}.union(*self.by)
        labels |= (
            {self.local.column, *self.local.within} if self.local and self.local.column else set()
        )
        scope = {column for column, one in self.where.items() if one.among or one.excluded}
        return Traits(
            list(map(Variable.parse, terms)),
            sorted(labels),
            self.places,
            sorted((scope | {"currency"}) - labels),
        )

    @property
    def variables(self) -> list[Variable]:
        """ln(price) comes first. The linear model also needs the price itself, which comes last."""
        regressors = [
            replace(Variable.parse(term), is_optional=self.is_optional(term))
            for term in dict.fromkeys(self.numeric)
        ]
        if self.missing == "indicator":
            indicators = [replace(one, is_indicator=True) for one in regressors]
            regressors = [replace(one, may_lack=True) for one in regressors] + indicators
        linear = [Variable("price")] if self.formula == "characteristics" else []
        return [Variable("price", is_log=True), *regressors, *linear]
