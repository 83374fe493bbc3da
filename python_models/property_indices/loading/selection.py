"""Select named, typed columns from a file, as its `sources:` entry describes it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from property_indices.common.columns import column_name
from property_indices.common.errors import InputError, suggest
from property_indices.common.text import fold, sql_fold, sql_text
from property_indices.definitions.parts import Scalar
from property_indices.loading.folder import InputFile
from property_indices.reading import Column, Kind, Unit

SQL_TYPES = {
    Kind.TEXT: "varchar",
    Kind.NUMBER: "double",
    Kind.DATE: "date",
    Kind.FLAG: "boolean",
    Kind.PERIOD: "varchar",
}
NO_TEXT = "cast(null as varchar)"
UNITS = {
    "price": Unit.PRICE,
    "area_sqm": Unit.SQM,
    "area_sqft": Unit.SQFT,
    "monthly_rent": Unit.MONTHLY_RENT,
    **dict.fromkeys(("market_value", "value", "capex", "receipts", "net_income"), Unit.MONEY),
}

_FLAG_WORDS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(
    ("false", "no", "n", "0"), False
)


@dataclass(frozen=True)
class Value:
    """SQL for one column: its value, the text that couldn't be parsed, and its currency."""

    sql: str
    bad: str = NO_TEXT
    currency: str = NO_TEXT
    # A price's text, where it is written as a rent: `2,000/month`.
    as_rent: str = NO_TEXT


def names_in(header: list[str] | tuple[str, ...], file: InputFile) -> set[str]:
    """The columns that a header supplies, under the product's names."""
    mapped = {name for name, given in file.source.columns.items() if fold(given) in header}
    own = {column_name(cell) for cell in header if cell} - set(file.source.columns)
    return own | mapped | set(file.source.constants)


@dataclass
class Selection:
    """Gives SQL for the columns asked of it, and gathers what the reader must read for them."""

    file: InputFile
    header: tuple[str, ...]
    # A known layout's own names for the product's columns.
    renames: Mapping[str, str] = field(default_factory=dict)
    _columns: dict[tuple[str, Kind, Unit | None], Column] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, given in self.file.source.columns.items():
            if fold(given) not in self.header:
                raise InputError(
                    f"{self.file.name}: there is no column '{given}', which `sources:` maps to "
                    f"{name}. {suggest(given, filter(None, self.header))}"
                )
        for name in self.file.source.values:
            if not self.has(name):
                raise InputError(
                    f"{self.file.name}: there is no column '{name}', which `sources:` recodes "
                    f"under `values`. {suggest(name, names_in(self.header, self.file))}"
                )

    @property
    def columns(self) -> list[Column]:
        return list(self._columns.values())

    def has(self, name: str) -> bool:
        return name in self.file.source.constants or self._header_of(name) is not None

    def is_given(self, name: str) -> bool:
        """Whether `sources:` itself says where the column comes from."""
        return name in self.file.source.constants or name in self.file.source.columns

    def text(self, name: str) -> str:
        return self.value(name, Kind.TEXT).sql

    def value(self, name: str, kind: Kind) -> Value:
        source = self.file.source
        if name in source.constants:
            return Value(self._literal(source.constants[name], kind, name))
        header = self._header_of(name)
        if header is None:
            return Value(f"cast(null as {SQL_TYPES[kind]})")
        unit = UNITS.get(name) if kind is Kind.NUMBER else None
        read = self.read(header, kind, unit)
        bad = NO_TEXT if kind is Kind.TEXT else f"{read}__bad"
        currency = f"{read}__currency" if kind is Kind.NUMBER else NO_TEXT
        as_rent = f"{read}__as_rent" if unit is Unit.PRICE else NO_TEXT
        if not source.values.get(name):
            return Value(read, bad, currency, as_rent)
        key = f"coalesce({sql_fold(self.read(header, Kind.TEXT))}, '')"
        recodes = {
            sql_text(spelling): self._literal(new, kind, name)
            for old, new in source.values[name].items()
            for spelling in _spellings(old)
        }
        whens = " ".join(f"when {old} then {new}" for old, new in recodes.items())
        return Value(
            f"case {key} {whens} else {read} end",
            f"case when {key} not in ({', '.join(recodes)}) then {bad} end",
            currency,
            as_rent,
        )

    def read(self, header: str, kind: Kind, unit: Unit | None = None) -> str:
        """SQL for a column by its name in the file."""
        column = Column(f"column_{len(self._columns)}", header, kind, unit)
        return self._columns.setdefault((header, kind, unit), column).name

    def is_filled(self, header: str) -> str:
        """SQL for whether a cell holds anything. A column of numbers isn't read twice."""
        for unit in (None, *Unit):
            if number := self._columns.get((header, Kind.NUMBER, unit)):
                return f"({number.name} is not null or {number.name}__bad is not null)"
        return f"({self.read(header, Kind.TEXT)} is not null)"

    def _header_of(self, name: str) -> str | None:
        if name in self.file.source.columns:
            return fold(self.file.source.columns[name])
        wanted = self.renames.get(name, name)
        if wanted in self.header:
            return wanted
        return self._headers_by_name.get(wanted)

    @cached_property
    def _headers_by_name(self) -> dict[str, str]:
        return {column_name(cell): cell for cell in reversed(self.header) if cell}

    def _literal(self, value: Scalar, kind: Kind, name: str) -> str:
        text = None if value is None else scalar_text(value)
        try:
            if text is not None and kind is Kind.FLAG:
                text = scalar_text(_FLAG_WORDS[fold(text)])
            elif text is not None and kind is Kind.NUMBER:
                text = repr(float(value if isinstance(value, bool) else text))
            elif text is not None and kind is Kind.DATE:
                text = date.fromisoformat(text).isoformat()
        except (KeyError, ValueError):
            example = {Kind.FLAG: "true", Kind.NUMBER: "1250.5", Kind.DATE: "2016-01-31"}[kind]
            raise InputError(
                f"{self.file.name}: `sources:` gives {name} the value '{text}', which is not a "
                f"{kind}. Write it like {example}."
            ) from None
        return f"cast({sql_text(text)} as {SQL_TYPES[kind]})"


def scalar_text(value: bool | int | float | str) -> str:
    """A YAML value as a file would hold it."""
    if isinstance(value, bool):
        return str(value).lower()
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def _spellings(value: Scalar) -> list[str]:
    if isinstance(value, bool):
        return [word for word, meaning in _FLAG_WORDS.items() if meaning == value]
    return ["" if value is None else fold(scalar_text(value))]
