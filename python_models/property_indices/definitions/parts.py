"""The pieces that definitions are made of."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    model_validator,
)

from property_indices.common.columns import column_name
from property_indices.common.text import fold
from property_indices.reading.documents import Written


class Strict(BaseModel):
    """A mapping in `indices.yml`: an unknown key is a mistake."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, use_attribute_docstrings=True, serialize_by_alias=True
    )


def _as_list(value: Any) -> Any:
    if value is None:
        return []
    return value if isinstance(value, list | tuple) else [value]


def _as_text(value: Any) -> Any:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return str(value) if is_number else value


Text = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1),
    BeforeValidator(_as_text, json_schema_input_type=str | float),
]
ColumnName = Annotated[Text, AfterValidator(column_name)]


def _as_written(value: Any) -> Any:
    return str(value) if isinstance(value, Written) else value


def _fraction_as_text(value: Any) -> Any:
    return str(value) if isinstance(value, float | Written) else value


# A value to look for in a column. `1.10` is not `1.1`, but `2.0` finds `2` as well.
Scalar = Annotated[bool | int | float | str | None, BeforeValidator(_as_written)]
# A value to put in a column.
Constant = Annotated[bool | int | float | str | None, BeforeValidator(_fraction_as_text)]


def scalar_text(value: bool | int | float | str) -> str:
    """A YAML value as a file would hold it."""
    if isinstance(value, bool):
        return str(value).lower()
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def spellings(value: bool | int | float | str | None) -> list[str]:
    """The folded texts of a file that a YAML value stands for."""
    if isinstance(value, bool):
        return ["true", "yes", "y", "1"] if value else ["false", "no", "n", "0"]
    return ["" if value is None else fold(scalar_text(value))]


def one_or_more(item: Any) -> BeforeValidator:
    """Let a list of one be written without its brackets."""
    return BeforeValidator(_as_list, json_schema_input_type=item | list[item] | None)


Columns = Annotated[list[ColumnName], one_or_more(str)]
Measure = Literal["price", "area_sqm", "area_sqft", "price_per_sqm", "price_per_sqft"]


class Condition(Strict):
    """What a column must hold for a record to be used."""

    among: Annotated[list[Scalar], one_or_more(Scalar)] = Field([], alias="in")
    """One of these values."""
    excluded: Annotated[list[Scalar], one_or_more(Scalar)] = Field([], alias="not")
    """None of these values."""
    min: float | date | None = None
    """At least this number or date."""
    max: float | date | None = None
    """At most this number or date."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        low, high = self.bounds
        if not (self.among or self.excluded or self.is_range):
            raise ValueError("it is empty. Give a value, a list, or any of not, min and max")
        if low is not None and high is not None and low > high:
            raise ValueError("min is above max. Swap them")
        return self

    @property
    def is_range(self) -> bool:
        return self.min is not None or self.max is not None

    @property
    def bounds(self) -> tuple[float | None, float | None]:
        """The range as numbers. A date counts in days from 1970."""
        low, high = (
            float((bound - date(1970, 1, 1)).days) if isinstance(bound, date) else bound
            for bound in (self.min, self.max)
        )
        return low, high


def _as_condition(value: Any) -> Any:
    if isinstance(value, dict | Condition):
        return value
    return {"in": value if isinstance(value, list) else [value]}


Where = dict[
    ColumnName,
    Annotated[
        Condition,
        BeforeValidator(_as_condition, json_schema_input_type=Condition | Scalar | list[Scalar]),
    ],
]


class Trim(Strict):
    """Leave out the records beyond two percentiles."""

    columns: Annotated[list[Measure], one_or_more(Measure), Field(min_length=1)]
    """The measures to trim."""
    percentiles: tuple[float, float] = (5, 95)
    """The lower and upper percentile, from 0 to 100. A value on either is kept."""
    within: Columns = []
    """The groups that each get their own percentiles. It may include `period`, and should."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        low, high = self.percentiles
        if not 0 <= low < high <= 100 or high <= 1:
            raise ValueError("percentiles must be two rising numbers to 100, such as [1, 99]")
        return self


@dataclass(frozen=True)
class Variable:
    """A number that an index takes from each record."""

    column: str
    is_log: bool = False
    is_optional: bool = False
    # A record that lacks it stays.
    may_lack: bool = False
    # In the number's place: 1 for a record that lacks it, else 0.
    is_indicator: bool = False

    @classmethod
    def parse(cls, term: str) -> "Variable":
        """Read `column` or `ln(column)`."""
        match = re.fullmatch(r"ln ?\((.+)\)", term.strip(), re.IGNORECASE | re.DOTALL)
        return cls(column_name(match[1]), is_log=True) if match else cls(column_name(term))

    @property
    def term(self) -> str:
        term = f"ln({self.column})" if self.is_log else self.column
        return f"missing({term})" if self.is_indicator else term


@dataclass(frozen=True)
class Traits:
    """The columns that describe a home to the automated valuation model, beside its coordinates."""

    numbers: list[Variable]
    labels: list[str]
    # Those of the labels that are each taken within the ones after it.
    places: list[str]
    # Labels that a holding need not have. One that does must agree with some sales.
    scope: list[str]

    def without(self, terms: list[str]) -> "Traits":
        numbers = [one for one in self.numbers if one.term not in terms]
        labels = [one for one in self.labels if one not in terms]
        return Traits(numbers, labels, [one for one in self.places if one in labels], self.scope)


Terms = Annotated[
    list[Annotated[Text, AfterValidator(lambda term: Variable.parse(term).term)]], one_or_more(str)
]
