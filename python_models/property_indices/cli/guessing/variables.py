"""Choose the variables of a hedonic index from the columns of the table `deals`."""

from dataclasses import dataclass, field
from enum import StrEnum

import duckdb

from property_indices.cli.guessing import names
from property_indices.cli.guessing.roles import is_size
from property_indices.cli.guessing.survey import Sampled
from property_indices.common.columns import KNOWN, LABELS, column_name
from property_indices.common.text import sql_name
from property_indices.definitions.parts import Variable

AREA = "area_sqm"
PLACES = ("community", "city", "region")

_MOST_NUMERIC = 12
_MOST_MISSING = 0.2
_MOST_LEVELS = {"community": 2000, "city": 300, "region": 100}
_MOST_OTHER_LEVELS = 30
_RECORDS_PER_TERM = 8
_SAME = 0.98


class Use(StrEnum):
    NUMBER = "number"
    LABEL = "label"


def use_of(column: Sampled) -> Use | str:
    """How a column with no role could be a variable, or else why it can't."""
    name = column.name
    is_money = any(name in each for each in (names.PRICE, names.RENT, names.AMOUNT))
    is_measure = is_size(name) and "per" not in names.words(name).split()
    if is_money or column.has_currency or (name in names.NOT_THE_PRICE and not is_measure):
        return "it is money, or comes from the price"
    if name in names.COORDINATE and column.is_number:
        return "it is a coordinate"
    if name in names.TIME and name not in names.OF_THE_BUILDING:
        return "it dates the deal"
    is_reserved = column_name(name) in KNOWN - {*LABELS, "floors", "built_year"}
    if name in names.NOT_THE_PROPERTY or is_reserved or name in ("deal", "evidence"):
        return "it doesn't describe the property"
    if Variable.parse(name).is_log:
        return "its name would be read as a formula"
    # `No. of rooms` is a count, and `Unit no.` is not.
    is_id = name in names.GLUED_ID or name in names.PROPERTY_ID or name in names.ID
    is_id |= names.DOOR.is_all_of(name)
    if is_id and len(column.distinct) > min(20, len(column.filled) / 2):
        return "it is an id"
    is_written_out = all(text[0].isdigit() for text in column.filled) and not column.is_number
    if is_measure and is_written_out and len(column.distinct) > _MOST_OTHER_LEVELS:
        return (
            f"values such as '{column.filled[0]}' are not plain numbers. Move the unit to its name"
        )
    if not column.is_number or len(column.distinct) <= 2:
        return Use.LABEL
    is_place = any(name in each for each in (names.COMMUNITY, names.CITY, names.REGION))
    is_code = name in names.CODE or name in names.POSTCODE or (is_place and not is_size(name))
    is_distance = name in names.DISTANCE
    return Use.LABEL if is_code and column.is_whole and not is_distance else Use.NUMBER


@dataclass
class Variables:
    numeric: list[Variable] = field(default_factory=list)
    # The number of levels of each.
    categorical: dict[str, int] = field(default_factory=dict)
    optional: list[str] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)

    @property
    def terms(self) -> int:
        return 1 + len(self.numeric) + sum(count - 1 for count in self.categorical.values())


class Chooser:
    """Takes variables in order of use, while the records can carry them."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, deals: str) -> None:
        self._connection, self._deals = connection, deals
        self._chosen = Variables()
        self._rows = self._one("count(*)")

    def choose(self, uses: dict[str, Use]) -> Variables:
        numbers = [name for name, use in uses.items() if use is Use.NUMBER and name != AREA]
        numbers.sort(key=lambda name: -self._correlation(sql_name(name), "ln(price)"))
        first = [name for name in (AREA, "category", *PLACES) if name in uses]
        labels = [name for name, use in uses.items() if use is Use.LABEL and name not in first]
        for name in (*first, *numbers, *labels):
            add = self._add_number if uses[name] is Use.NUMBER else self._add_label
            if reason := self._useless(name) or add(name):
                self._chosen.left_out[name] = reason
        return self._chosen

    def _one(self, measure: str, rows: str | None = None) -> float:
        [(value,)] = self._connection.sql(f"select {measure} from {rows or self._deals}").fetchall()
        return 0.0 if value is None or value != value else float(value)

    def _correlation(self, one: str, other: str) -> float:
        return round(abs(self._one(f"corr({one}, {other})")), 9)

    def _useless(self, name: str) -> str | None:
        column = sql_name(name)
        if self._one(f"count(distinct {column})") < 2:
            return "it has one value"
        months = (
            f"(select count(distinct {column}) as kinds, count({column}) as filled "
            f"from {self._deals} group by date_trunc('month', date))"
        )
        if self._one("max(kinds)", months) == 1 and self._one("max(filled)", months) > 2:
            return "it changes only with the date"
        return None

    def _has_room(self, terms: int) -> bool:
        return self._chosen.terms + terms <= max(2, self._rows / _RECORDS_PER_TERM)

    def _add_number(self, name: str) -> str | None:
        column = sql_name(name)
        is_log = name == AREA or (is_size(name) and self._one(f"avg(({column} <= 0)::int)") < 0.01)
        variable = Variable(name, is_log)
        missing = 1 - self._one(f"count({_sql(variable)})") / self._rows
        if missing > _MOST_MISSING:
            return f"{missing:.0%} of the records lack it"
        whole = " and ".join(
            f"{_sql(one)} is not null" for one in (*self._chosen.numeric, variable)
        )
        if self._one(f"avg(({whole})::int)") < 1 - _MOST_MISSING:
            return "with its blanks, too many records would be incomplete"
        if name != AREA and (reason := self._misleading(variable)):
            return reason
        if len(self._chosen.numeric) == _MOST_NUMERIC or not self._has_room(1):
            return "there are enough variables for these records"
        self._chosen.numeric.append(variable)
        if missing:
            self._chosen.optional.append(name)
        return None

    def _misleading(self, variable: Variable) -> str | None:
        column, logged = sql_name(variable.column), _sql(Variable(variable.column, is_log=True))
        for other in self._chosen.numeric:
            if self._correlation(_sql(variable), _sql(other)) > _SAME:
                return f"it repeats {other.column}"
        has_area = any(one.column == AREA for one in self._chosen.numeric)
        for price in ("ln(price)", f"ln(price) - {_sql(Variable(AREA, True))}")[: 1 + has_area]:
            if max(self._correlation(each, price) for each in (column, logged)) > 0.95:
                return "it follows the price so closely that it probably comes from it"
        if self._one(f"min({column})") == 0 and self._one(f"min(nullif({column}, 0))") > 1500:
            return "it is a year, with 0 for none"
        is_serial = f"count(distinct {column}) = count(*) and bool_and({column} = floor({column}))"
        if self._rows >= 50 and not variable.is_log and self._one(f"({is_serial})::int"):
            return "it is an id"
        return None

    def _add_label(self, name: str) -> str | None:
        column = sql_name(name)
        groups = (
            "(select count(*) as records, min(price) as low, "
            "lag(max(price)) over (order by min(price), max(price)) as high_before "
            f"from {self._deals} group by {column})"
        )
        levels = int(self._one("count(*)", groups))
        if levels > _MOST_LEVELS.get(name, _MOST_OTHER_LEVELS) or not self._has_room(levels - 1):
            return f"its {levels:,} values are too many for these records"
        is_role = name in ("category", *PLACES)
        if not is_role and self._one("bool_and(low >= high_before)::int", groups):
            return "its values are bands of the price"
        for other, count in self._chosen.categorical.items():
            if self._one(f"count(distinct ({column}, {sql_name(other)}))") == count:
                return f"{other} already tells it"
        self._chosen.categorical[name] = levels
        if self._one(f"count({column})") < self._rows:
            self._chosen.optional.append(name)
        return None


def _sql(variable: Variable) -> str:
    column = sql_name(variable.column)
    return f"ln(case when {column} > 0 then {column} end)" if variable.is_log else column
