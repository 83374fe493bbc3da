"""Guess which of a file's columns hold the date, the price, the area, ids, place and kind."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from property_indices.cli.guessing import names
from property_indices.cli.guessing.survey import Sampled
from property_indices.common.columns import column_name
from property_indices.common.errors import InputError
from property_indices.reading.dates import parse_date
from property_indices.reading.words import simplify

_EVIDENCE = {"closed", "title deed", "oqood", "pending", "valuation", "listing", "off market"}
# Few homes exceed this many square metres, and few are under this many square feet.
_SQFT_FROM = 400
_LEAST_UNNAMED_PRICE = 5000
_OF_A_PROPERTY = {"area_sqm", "area_sqft", "address", "property_id", "community", "city"}


@dataclass
class Roles:
    """The makings of a `sources:` entry."""

    columns: dict[str, str] = field(default_factory=dict)
    constants: dict[str, Any] = field(default_factory=dict)
    values: dict[str, dict[str, str]] = field(default_factory=dict)
    # Why a column or constant was chosen, where that was a close call.
    notes: dict[str, str] = field(default_factory=dict)
    # The columns with no role, which may become variables.
    rest: list[Sampled] = field(default_factory=list)
    # Neither the price's name nor any other column says that the rows are about properties.
    is_doubtful: bool = False

    def take(
        self, role: str, found: Iterable[Sampled], rank: Callable[[Sampled], Any] = lambda _: 0
    ) -> Sampled | None:
        """Give the role to the best column. One that has the role's own name beats any other."""
        best = max(found, key=lambda one: (column_name(one.name) == role, rank(one)), default=None)
        if best:
            self.columns[role] = best.name
            self.rest.remove(best)
        return best

    def named(self, vocabulary: names.Words) -> list[Sampled]:
        return [column for column in self.rest if column.name in vocabulary]


def guess_roles(columns: list[Sampled]) -> Roles:
    """Raises an InputError, with the reason, for a file that holds no deals."""
    if not columns:
        raise InputError("it has no rows under a header")
    roles = Roles(rest=[column for column in columns if column.filled])
    dates = _date(roles)
    price = _price(roles)
    _area(roles, price)
    _deal(roles, price)
    _ids(roles)
    _place_and_kind(roles)
    if price.name not in names.PRICE and price.name not in names.RENT:
        roles.is_doubtful = not roles.columns.keys() & _OF_A_PROPERTY
    if len(columns) <= 3 and len(dates.filled) > 5 and _is_one_a_period(dates):
        raise InputError("it has one row a month or quarter, so it is a series, not deals")
    return roles


def _is_one_a_period(dates: Sampled) -> bool:
    days = [day for day in dates.days if day]
    is_regular = len({day.day for day in days}) == 1 or all(day.day >= 28 for day in days)
    is_regular |= len({day.month for day in days}) == 1 and all(day.day <= 12 for day in days)
    return len(set(days)) == len(days) and is_regular


def _date(roles: Roles) -> Sampled:
    dates = [column for column in roles.rest if column.is_date]
    date = roles.take(
        "date",
        dates,
        lambda one: (
            one.name not in names.OTHER_DATE,
            one.name in names.OF_THE_DEAL,
            round(one.filled_share, 1),
            len(one.distinct),
        ),
    )
    if not date:
        raise InputError("no column holds dates")
    if any(parse_date(simplify(date.name))):
        raise InputError("it has no header. Add a first row that names its columns")
    if others := [column.name for column in dates if column is not date]:
        roles.notes["date"] = f"Other dates in the file: {', '.join(others)}."
    roles.rest = [column for column in roles.rest if not column.is_date]
    return date


def _price(roles: Roles) -> Sampled:
    numbers = [
        column
        for column in roles.rest
        if column.is_number and column.median > 0 and column.name not in names.NOT_THE_PRICE
        if column.name not in names.BAND
    ]
    named = [one for one in numbers if one.name in names.PRICE or one.name in names.RENT]
    named += [one for one in numbers if one.name in names.AMOUNT and one.name in names.OF_THE_DEAL]
    large = [
        one
        for one in numbers
        if one.has_currency or (one.median >= _LEAST_UNNAMED_PRICE and not _is_other_number(one))
    ]
    price = roles.take(
        "price",
        named or large,
        lambda one: (
            one.name not in names.ASKING,
            one.name not in names.RENT,
            one.name in names.OF_THE_DEAL,
            one.name in names.AMOUNT or one.has_currency,
            one.median,
        ),
    )
    if not price:
        raise InputError("no column holds whole prices as numbers")
    if price.name in names.ASKING:
        roles.notes["price"] = "Check: these look like asking prices, not prices paid."
    elif not named:
        roles.notes["price"] = (
            "Check: no column is named as a price, and this one looks most like it."
        )
    elif others := sorted({column.name for column in named if column is not price}):
        roles.notes["price"] = f"Other prices in the file: {', '.join(others)}."
    return price


def _is_other_number(column: Sampled) -> bool:
    others = (names.ID, names.GLUED_ID, names.PROPERTY_ID, names.POSTCODE, names.COORDINATE)
    return is_size(column.name) or any(column.name in vocabulary for vocabulary in others)


def is_size(name: str) -> bool:
    return name in names.SIZE or name in names.SQFT or name in names.SQM


def is_district_code(column: Sampled, price: Sampled) -> bool:
    """A number called `area` with no unit: few whole values, which don't rise with the price."""
    if column.name not in names.COMMUNITY or column.name in names.SQFT or column.name in names.SQM:
        return False
    if not names.SIZE.is_all_of(column.name):
        return not any(column.name in each for each in (names.LIVING, names.LAND, names.PART))
    is_few = len(column.distinct) <= min(300, len(column.filled) / 5)
    is_small = column.median < 20
    return column.is_whole and is_few and (is_small or column.log_correlation(price) < 0.4)


def _area(roles: Roles, price: Sampled) -> None:
    sizes = [
        column
        for column in roles.rest
        if is_size(column.name) and column.is_number and column.median >= 10
        if column.name not in names.PART and not is_district_code(column, price)
        if not any(column.name in money for money in (names.PRICE, names.RENT, names.AMOUNT))
        if "per" not in names.words(column.name).split()
    ]
    if not sizes:
        return
    best = max(
        sizes,
        key=lambda one: (
            column_name(one.name) in ("area_sqm", "area_sqft"),
            one.name not in names.LAND,
            round(one.filled_share, 1),
            one.name in names.LIVING,
            one.log_correlation(price),
        ),
    )
    is_sqft = best.name in names.SQFT or (best.name not in names.SQM and best.median >= _SQFT_FROM)
    role, other = ("area_sqft", "area_sqm") if is_sqft else ("area_sqm", "area_sqft")
    roles.take(role, [best])
    if best.name not in names.SQFT and best.name not in names.SQM:
        roles.notes[role] = (
            f"Check: the unit is guessed from a median of {best.median:,.0f}. "
            f"If it is wrong, write {other} here."
        )


def _deal(roles: Roles, price: Sampled) -> None:
    """Tell sales from rents, and keep a column from being misread because of its name."""
    for column in roles.rest:
        sales = {text for text in column.distinct if names.SALE_VALUE.is_all_of(text)}
        rents = {text for text in column.distinct if names.RENT_VALUE.is_all_of(text)}
        if (sales and rents) or ((sales or rents) and column.name == "deal"):
            roles.take("deal", [column])
            recodes = dict.fromkeys(sorted(sales), "sale") | dict.fromkeys(sorted(rents), "rent")
            roles.values["deal"] = {old: new for old, new in recodes.items() if old != new}
            break
    else:
        if price.name in names.RENT:
            roles.constants["deal"] = "rent"
    for column in list(roles.rest):
        if column.name == "deal":
            roles.constants.setdefault("deal", "sale")
            roles.notes["deal"] = "Check: the file's own column deal says neither sale nor rent."
        elif column.name == "evidence" and not _EVIDENCE & set(map(names.words, column.distinct)):
            roles.constants["evidence"] = "closed"
            roles.notes["evidence"] = "Check: the file's own column evidence has other values."


def _ids(roles: Roles) -> None:
    def many(found: list[Sampled]) -> list[Sampled]:
        return [one for one in found if len(one.distinct) > len(one.filled) / 4]

    roles.take("property_id", many(roles.named(names.PROPERTY_ID)))
    ids = roles.named(names.ID) + roles.named(names.GLUED_ID)
    roles.take(
        "record_id",
        (
            column
            for column in ids
            if len(column.distinct) >= 0.9 * len(column.filled)
            or column_name(column.name) == "record_id"
            if column.name not in names.NOT_THE_PROPERTY
        ),
        lambda one: one.name in names.OF_THE_DEAL,
    )
    roles.take("address", many(roles.named(names.ADDRESS)))


def _place_and_kind(roles: Roles) -> None:
    for role, vocabulary, most in (
        ("latitude", names.LATITUDE, 90),
        ("longitude", names.LONGITUDE, 180),
    ):
        found = [one for one in roles.rest if vocabulary.is_all_of(one.name) and one.is_number]
        roles.take(role, (one for one in found if abs(one.numbers[0]) <= most))

    def levels(vocabulary: names.Words) -> list[Sampled]:
        return [
            column
            for column in roles.named(vocabulary)
            if len(column.distinct) <= max(12, len(column.filled) / 3)
            if column.name not in names.NOT_THE_PROPERTY
            if not column.is_number or (column.is_whole and column.median < 10**6)
        ]

    roles.take("city", (one for one in levels(names.CITY) if not one.is_number))
    roles.take("region", (one for one in levels(names.REGION) if not one.is_number))
    places = [
        one
        for one in levels(names.COMMUNITY)
        if one.name not in names.TIME or not any(map(str.isdigit, one.filled[0]))
        if not one.is_number or names.COMMUNITY.is_all_of(one.name) or one.name in names.CODE
    ]
    roles.take("community", places or levels(names.POSTCODE), lambda one: not one.is_number)
    kinds = levels(names.KIND) or [
        one for one in levels(names.ANY_KIND) if names.ANY_KIND.is_all_of(one.name)
    ]
    roles.take("category", kinds, lambda one: not one.is_number)
