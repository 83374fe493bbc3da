"""The keys that every method shares, and what the engine asks of a method's definition."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    Field,
    PositiveInt,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)

from property_indices.common.columns import DATES
from property_indices.common.periods import MONTHS, Frequency, parse_period, period_label
from property_indices.definitions.aggregate import Aggregate
from property_indices.definitions.local import Local
from property_indices.definitions.parts import (
    Columns,
    Condition,
    Strict,
    Text,
    Traits,
    Trim,
    Variable,
    Where,
    one_or_more,
)
from property_indices.definitions.publication import Publication

WhenThin = Literal["suppress", "carry", "widen", "combine", "model"]

_COMPLETED_SALES: dict[str, list[Any]] = {
    "deal": ["sale"],
    "arms_length": [True],
    "evidence": ["closed", "title_deed", "oqood"],
}


class Analysis(Strict):
    """The keys that ask for more than the index itself."""

    seasonal_adjustment: bool = False
    """Add `index_value_sa`. It needs three years of values."""
    deflator: Text | None = None
    """Add `index_value_real`, from `reference/NAME.csv` with the columns `date, value`."""
    backtest: bool = False
    """Measure error on held-out records, volatility and revision, in `index_quality`."""


class Bulk(Strict):
    """How to know the rows of a bulk sale."""

    same: Annotated[Columns, Field(min_length=1)] = ["date", "price"]
    """The columns on which they agree."""
    min_rows: Annotated[int, Field(ge=2, le=1_000_000)] = 10
    """The fewest rows that make a bulk sale."""


class Definition(Publication, Analysis):
    """One index. Each method adds its own keys."""

    # The report's name for the method, and what it tells a lay reader of it.
    title: ClassVar[str]
    summary: ClassVar[str]
    # What `observations` counts, where it is not deals.
    counted: ClassVar[str | None] = None
    # Its contributions split the change in the average price paid into prices and mix.
    explains_mix: ClassVar[bool] = False
    # It measures a sample, so its values have standard errors and a `quality`.
    has_sampling_error: ClassVar[bool] = False
    # `evidence_mix` covers its indices, even those that neither supersede nor discount.
    shows_evidence_mix: ClassVar[bool] = False
    # The audit's reason and detail for each `exclusion` in its model `int_<method>_exclusions`.
    exclusions: ClassVar[dict[str, tuple[str, str]]] = {}
    # Its variables after the first, and its levels, describe the property and explain its price.
    has_regressors: ClassVar[bool] = False
    # The input that the method works on.
    input: ClassVar[str]
    # Its remedies for a thin period. `model` needs standard errors, to weight periods by.
    remedies: ClassVar[tuple[WhenThin, ...]] = ("suppress", "carry")
    # The keys that give `model` one estimate per period, with independent errors but the base's.
    period_by_period: ClassVar[dict[str, Any]] = {}

    id: Text
    """The index's name in every table."""
    method: str
    name: Text | None = None
    """A title for people. The default is the id."""
    frequency: Frequency = "quarterly"
    """The length of a period."""
    base: Text | None = None
    """The period that is 100, a year whose mean is, or `first` for the first with a value.

    The default is the released base, else the first period that isn't much thinner than the rest.
    """
    start: Text | None = None
    """The first period, or a year. Records before it only fill a moving window."""
    where: Where = {}
    """For each column: a value, a list, or any of `not`, `min` and `max`."""
    by: Annotated[list[Columns], one_or_more(str | list[str])] = []
    """Sub-indices: a column, or a list of columns for their combinations."""
    min_observations: PositiveInt = 1
    """With fewer records than this, a period is thin."""
    when_thin: Annotated[list[WhenThin], one_or_more(WhenThin)] = ["suppress"]
    """What to do in a thin period. A list is tried in order."""
    max_window: Annotated[int, Field(ge=1, le=120)] = 12
    """The most periods that `when_thin: widen` may pool."""

    @field_validator("base", "start")
    @classmethod
    def _fits_frequency(cls, text: str | None, info: ValidationInfo) -> str | None:
        frequency = info.data.get("frequency")
        if text is None or frequency is None:
            return text
        if info.field_name == "base" and text.strip().lower() == "first":
            return "first"
        parsed = parse_period(text)
        if parsed and (parsed[0] == frequency or parsed[0] == "annual"):
            return period_label(parsed[1], parsed[0])
        months = parsed[1] * MONTHS[parsed[0]] if parsed else _loose_year(text) * 12
        example = period_label(months // MONTHS[frequency], frequency)
        raise ValueError(f"'{text}' doesn't fit the frequency {frequency}. Write it as {example}")

    @field_validator("when_thin")
    @classmethod
    def _method_has_remedy(cls, remedies: list[WhenThin]) -> list[WhenThin]:
        for remedy in remedies:
            if remedy not in cls.remedies:
                raise ValueError(f"this method has no '{remedy}'. Use {', '.join(cls.remedies)}")
        # Suppressing always succeeds, so nothing after it is ever tried.
        return remedies[: remedies.index("suppress") + 1] if "suppress" in remedies else remedies

    @field_validator("where")
    @classmethod
    def _dates_bound_dates(cls, where: dict[str, Condition]) -> dict[str, Condition]:
        for column, condition in where.items():
            for bound in (condition.min, condition.max):
                if bound is not None and isinstance(bound, float) == (column in DATES):
                    wanted = "dates, such as 2016-01-31" if column in DATES else "numbers"
                    raise ValueError(f"min and max of '{column}' must be {wanted}")
        return where

    @field_validator("by")
    @classmethod
    def _distinct_groupings(cls, by: list[list[str]]) -> list[list[str]]:
        groupings = dict.fromkeys(tuple(dict.fromkeys(columns)) for columns in by if columns)
        return [list(columns) for columns in groupings]

    @property
    def base_period(self) -> int | None:
        return self._period(self.base)

    @property
    def base_year(self) -> int | None:
        parsed = parse_period(self.base) if self.base else None
        return parsed[1] if parsed and parsed[0] == "annual" else None

    @property
    def start_period(self) -> int | None:
        return self._period(self.start)

    def _period(self, text: str | None) -> int | None:
        parsed = parse_period(text) if text else None
        return parsed[1] * MONTHS[parsed[0]] // MONTHS[self.frequency] if parsed else None

    @property
    def description(self) -> str:
        """`summary`, or what is true of this definition where its keys change that."""
        return self.summary

    @property
    def conditions(self) -> dict[str, Condition]:
        """`where`, with the defaults of the method's input."""
        return dict(self.where)

    @property
    def zones(self) -> Local | None:
        """The key `local`, of the methods that have it."""
        return None

    @property
    def groupings(self) -> list[list[str]]:
        """The columns of each kind of segment: those under `by`, and last that of the zones."""
        if not self.zones:
            return self.by
        return [*(one for one in self.by if one != [self.zones.name]), [self.zones.field]]

    @property
    def levels(self) -> list[str]:
        """The columns that the method groups by, within a segment."""
        return []

    @property
    def strata_columns(self) -> list[str]:
        """Those of `aggregate`. With any, the method estimates strata in place of segments."""
        return []

    @property
    def optional_levels(self) -> list[str]:
        """Those of `levels` that are dropped where the input lacks them."""
        return []

    @property
    def variables(self) -> list[Variable]:
        """The numbers that the method takes from each record. One that lacks any is incomplete."""
        return []

    @property
    def avm(self) -> Traits | None:
        """What the key `valuation` values a home from, if it is set."""
        return None

    @property
    def reach(self) -> int:
        """How many periods before `start` a moving window may draw on."""
        return self.max_window - 1 if "widen" in self.when_thin else 0

    @property
    def unit(self) -> str | None:
        """The unit of `level`, with `{currency}` for the currency. None if there is no level."""
        return None


class RecordsDefinition(Definition):
    """An index of records: sales, leases or other evidence of price."""

    input: ClassVar[str] = "records"
    has_sampling_error: ClassVar[bool] = True

    limits: Text | None = None
    """The name of a seed or reference table of bounds."""
    screen: bool = True
    """Leave out absurd values, stray dates, bulk sales and quick resales, after `limits`."""
    trim: Trim | None = None
    """Percentile bounds, applied after `where`, `limits` and the screen."""
    bulk: Bulk | None = None
    """Leave out large groups of like records, which are one sale of many properties."""
    collection_window: PositiveInt | None = None
    """Months in which a record must be reported, counting its own. Later, it is left out."""
    supersede_days: Annotated[int, Field(ge=0, le=36_500)] | None = None
    """Leave out weak evidence if stronger evidence of the property follows within these days."""
    asking_discount: Annotated[float, Field(ge=0, lt=1)] | Literal["estimate"] | None = None
    """The fraction to take off asking prices, or `estimate` to find it from listings that sold."""
    yield_against: Text | None = None
    """For an index of rents: the id of the index whose prices go into `gross_yields`."""

    @field_validator("asking_discount", mode="wrap")
    @classmethod
    def _fraction_or_estimate(cls, value: object, handler: ValidatorFunctionWrapHandler) -> object:
        try:
            return handler(value)
        except ValidationError:
            raise ValueError(
                f"it can't be '{value}'. Give a fraction from 0 to under 1, such as 0.05 for 5%, "
                "or the word estimate"
            ) from None

    @property
    def conditions(self) -> dict[str, Condition]:
        defaults = {
            column: Condition.model_validate({"in": values})
            for column, values in _COMPLETED_SALES.items()
        }
        return defaults | self.where

    @property
    def priced_per(self) -> Literal["area", "appraised_value"] | None:
        """The size that the method divides prices by."""
        return None

    @property
    def screens_by_fit(self) -> bool:
        """Whether the screen leaves out prices that are far from its fit, and not only absurd."""
        return True


class AggregableDefinition(RecordsDefinition):
    """An index of records that can be a weighted mean of strata."""

    aggregate: Aggregate | None = None
    """Estimate each stratum, and chain their weighted mean annually."""

    @property
    def strata_columns(self) -> list[str]:
        return self.aggregate.strata if self.aggregate else []


class SampledDefinition(AggregableDefinition):
    """An index of records that has a choice of standard errors."""

    remedies: ClassVar[tuple[WhenThin, ...]] = ("suppress", "carry", "model")

    standard_errors: Literal["classical", "robust"] = "classical"
    """`robust` (HC2) lets the scatter of prices differ from record to record."""

    @property
    def is_robust(self) -> bool:
        return self.standard_errors == "robust"


class ZonedDefinition(SampledDefinition):
    """An index of records that can model its zones."""

    local: Local | None = None
    """Give every zone a series: each value of a `column`, or each square of `grid_km`."""

    @model_validator(mode="after")
    def _is_not_aggregated(self) -> Self:
        if self.local and self.aggregate:
            raise ValueError(
                "local: zones stray from the index of all records, not from a mean of strata. "
                "Put local in an index of its own, without aggregate"
            )
        return self

    @property
    def zones(self) -> Local | None:
        return self.local


def _loose_year(text: str) -> int:
    """The year to show in an example, for a text that is no period."""
    return int(text[:4]) if text[:4].isdecimal() and len(text) >= 4 else 2016
