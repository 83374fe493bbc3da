"""Choose the variables of a hedonic index from the columns of the table `deals`."""

from dataclasses import dataclass, field
from enum import StrEnum

import duckdb

from property_indices.cli.guessing import names
from property_indices.cli.guessing.fitting import Fit
from property_indices.cli.guessing.keys import is_part_of_address
from property_indices.cli.guessing.survey import Sampled, is_size
from property_indices.common.columns import KNOWN, LABELS, column_name
from property_indices.common.text import sql_name
from property_indices.definitions.parts import Variable

AREA = "area_sqm"
PLACES = ("community", "city", "region")

_MOST_NUMERIC = 12
_MOST_MISSING = 0.2
_MOST_MISSING_AREA = 0.6
_MOST_PLACES = 2000
# A variable must explain this share of what is left, to be worth many levels or many blanks.
_WORTHWHILE = 0.01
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
    if is_part_of_address(name) and column.is_number and len(column.distinct) > 5:
        return "it is the number of a house, lot or door"
    if names.COUNTER.is_all_of(name) and column.is_number:
        return "it counts the rows"
    # `No. of rooms` is a count, and `Unit no.` is not.
    is_id = name in names.GLUED_ID or name in names.PROPERTY_ID or name in names.ID
    is_id |= names.DOOR.is_all_of(name)
    is_count = name in names.FEATURE and len(column.distinct) < 100
    if is_id and not is_count and len(column.distinct) > min(20, len(column.filled) / 2):
        return "it is an id"
    is_written_out = all(text[0].isdigit() for text in column.filled) and not column.is_number
    if is_measure and is_written_out and len(column.distinct) > _MOST_OTHER_LEVELS:
        return f"values such as '{column.filled[0]}' are not plain numbers. `derive` can mend them"
    if not column.is_number or len(column.distinct) <= 2:
        return Use.LABEL
    is_code = name in names.CODE or (is_place(name) and not is_size(name))
    is_distance = name in names.DISTANCE
    return Use.LABEL if is_code and column.is_whole and not is_distance else Use.NUMBER


def is_place(name: str) -> bool:
    return any(name in each for each in (names.COMMUNITY, names.CITY, names.REGION, names.POSTCODE))


def is_feature(name: str) -> bool:
    """Whether its name says that it describes the property, so that it needs no proof."""
    return is_size(name) or name in names.FEATURE or name in names.OF_THE_BUILDING


@dataclass
class Variables:
    numeric: list[Variable] = field(default_factory=list)
    # The number of levels of each.
    categorical: dict[str, int] = field(default_factory=dict)
    optional: list[str] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)
    # For a label, the values that seem to mark sales which are no market sales.
    cheap: dict[str, list[str]] = field(default_factory=dict)
    # The records that lack one of the numbers.
    incomplete: int = 0
    keeps_blanks: bool = False

    @property
    def terms(self) -> int:
        return 1 + len(self.numeric) + sum(count - 1 for count in self.categorical.values())


class Chooser:
    """Takes variables in order of use, while the records can carry them."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, deals: str) -> None:
        self._connection, self._deals = connection, deals
        self._chosen = Variables()
        self._rows = self._one("count(*)")
        self._fit = Fit(connection, deals)

    def choose(self, uses: dict[str, Use]) -> Variables:
        numbers = [name for name, use in uses.items() if use is Use.NUMBER and name != AREA]
        numbers.sort(key=lambda name: -self._correlation(sql_name(name), "ln(price)"))
        first = [name for name in (AREA, "category", *PLACES) if name in uses]
        labels = [name for name, use in uses.items() if use is Use.LABEL and name not in first]
        # A number of unknown meaning comes last, to be judged beside all that is known.
        features = list(filter(is_feature, numbers))
        for name in dict.fromkeys((*first, *features, *labels, *numbers)):
            add = self._add_number if uses[name] is Use.NUMBER else self._add_label
            if reason := self._useless(name) or add(name):
                self._chosen.left_out[name] = reason
        whole = " and ".join(
            ["true", *(f"{_sql(one)} is not null" for one in self._chosen.numeric)]
        )
        if not self._chosen.keeps_blanks:
            self._chosen.incomplete = int(self._one(f"count(*) filter (not ({whole}))"))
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
        if name == AREA and missing <= _MOST_MISSING_AREA:
            # It says too much to do without, so the records that lack it stay, with a dummy.
            self._chosen.keeps_blanks = missing > _MOST_MISSING or bool(self._uneven(variable))
        elif missing > _MOST_MISSING:
            return f"{missing:.0%} of the records lack it"
        whole = " and ".join(
            f"{_sql(one)} is not null" for one in (*self._chosen.numeric, variable)
        )
        is_costly = self._one(f"avg(({whole})::int)") < 1 - _MOST_MISSING
        if is_costly and not self._chosen.keeps_blanks:
            return "with its blanks, too many records would be incomplete"
        if name != AREA and (
            reason := self._misleading(variable) or self._costly(variable, missing)
        ):
            return reason
        if len(self._chosen.numeric) == _MOST_NUMERIC or not self._has_room(1):
            return "there are enough variables for these records"
        self._chosen.numeric.append(variable)
        self._fit.add_number(_sql(variable))
        if missing and not self._chosen.keeps_blanks:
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
        if not is_feature(variable.column):
            is_positive = self._one(f"min({column})") > 0
            if self._fit.follows_trend(logged if is_positive else column):
                return "it rises and falls with the market, so it probably comes from the price"
        return None

    def _uneven(self, variable: Variable) -> str | None:
        if "category" in self._connection.table(self._deals).columns:
            [(kind, share)] = self._connection.sql(
                f"select category, avg(({_sql(variable)} is null)::int) from {self._deals} "
                "group by category order by count(*) < 10, 2 desc, 1 limit 1"
            ).fetchall()
            if share > _MOST_MISSING:
                return f"{share:.0%} of the records of the category {kind or 'blank'} lack it"
        return None

    def _costly(self, variable: Variable, missing: float) -> str | None:
        if missing and (reason := self._uneven(variable)):
            return reason
        effect = self._fit.effect_of_number(_sql(variable))
        if missing > 0.05 and effect.gain < missing / 5:
            return f"it would cost {missing:.0%} of the records, and says little of the price"
        if not (is_feature(variable.column) or (effect.is_clear and effect.gain > _WORTHWHILE / 2)):
            return "it says next to nothing of the price"
        return None

    def _add_label(self, name: str) -> str | None:
        column = sql_name(name)
        groups = (
            "(select count(*) as records, min(price) as low, "
            "lag(max(price)) over (order by min(price), max(price)) as high_before "
            f"from {self._deals} group by {column})"
        )
        levels = int(self._one("count(*)", groups))
        most = _MOST_PLACES if is_place(name) or name == "category" else _MOST_OTHER_LEVELS
        if levels > most or not self._has_room(levels - 1):
            return f"its {levels:,} values are too many for these records"
        is_role = name in ("category", *PLACES)
        if not is_role and self._one("bool_and(low >= high_before)::int", groups):
            return "its values are bands of the price"
        for other, count in self._chosen.categorical.items():
            if self._one(f"count(distinct ({column}, {sql_name(other)}))") == count:
                return f"{other} already tells it"
        # The build would drop it.
        if (missing := 1 - self._one(f"count({column})") / self._rows) > _MOST_MISSING:
            return f"{missing:.0%} of the records lack it"
        has_place = any(map(is_place, self._chosen.categorical))
        if is_place(name) and (has_place or not is_role):
            effect = self._fit.effect_of_label(name)
            if not (effect.is_clear and effect.gain > _WORTHWHILE):
                return "it says next to nothing more of the price"
        if self._is_of_its_time(column):
            return "its values change with the date"
        is_code = not (is_role or is_place(name) or is_feature(name)) and levels <= 10
        if is_code and name not in names.KIND and (cheap := self._fit.cheap_values(name)):
            self._chosen.cheap[name] = cheap
            if levels - len(cheap) < 2:
                return "it only marks sales that are left out"
        self._chosen.categorical[name] = levels
        self._fit.add_label(name)
        if self._one(f"count({column})") < self._rows:
            self._chosen.optional.append(name)
        return None

    def _is_of_its_time(self, column: str) -> bool:
        """Whether no value spans the quarters, as with a code that was renamed, or a batch."""
        quarters = "count(distinct date_trunc('quarter', date))"
        spans = f"(select {quarters} as span from {self._deals} group by {column})"
        is_thick = self._rows > 10 * self._one("count(*)", spans) * self._one(quarters)
        return is_thick and self._one("max(span)", spans) < 0.6 * self._one(quarters)


def _sql(variable: Variable) -> str:
    column = sql_name(variable.column)
    return f"ln(case when {column} > 0 then {column} end)" if variable.is_log else column
