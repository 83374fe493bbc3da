"""Guess what each column of a file of unknown layout holds."""

import re
from dataclasses import replace

from property_indices.cli.guessing import names
from property_indices.cli.guessing.amounts import guess_area, guess_price
from property_indices.cli.guessing.dating import guess_date
from property_indices.cli.guessing.keys import guess_keys
from property_indices.cli.guessing.market import guess_market_flags
from property_indices.cli.guessing.roles import Roles
from property_indices.cli.guessing.survey import Sampled, is_size
from property_indices.cli.guessing.variables import is_feature
from property_indices.common.errors import InputError

_EVIDENCE = {"closed", "title deed", "oqood", "pending", "valuation", "listing", "off market"}
_OF_A_PROPERTY = ("area_sqm", "area_sqft", "address", "property_id", "community", "city")
_RECORDS_PER_PLACE = 10
_LEADING_NUMBER = r"^(\d+) ?[^\d .,]"


def guess_roles(columns: list[Sampled]) -> Roles:
    """Raises an InputError, with the reason, for a file that holds no deals."""
    if not columns:
        raise InputError("it has no rows under a header")
    roles = Roles(columns, [column for column in columns if column.filled])
    guess_date(roles)
    price = guess_price(roles)
    guess_area(roles, price)
    _deal(roles, price)
    guess_market_flags(roles)
    _place_and_kind(roles)
    guess_keys(roles)
    _numbers_in_words(roles)
    if price.name not in names.PRICE and price.name not in names.RENT:
        roles.is_doubtful = not any(map(roles.has, _OF_A_PROPERTY))
    return roles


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
        if price.name in names.RENT or price.is_by_period:
            roles.constants["deal"] = "rent"
    for column in list(roles.rest):
        if column.name == "deal":
            roles.constants.setdefault("deal", "sale")
            roles.notes["deal"] = "Check: the file's own column deal says neither sale nor rent."
        elif column.name == "evidence" and not _EVIDENCE & set(map(names.words, column.distinct)):
            roles.constants["evidence"] = "closed"
            roles.notes["evidence"] = "Check: the file's own column evidence has other values."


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
            if column.name not in names.NOT_THE_PROPERTY and not column.is_coordinates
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
    if not roles.take("community", places, lambda one: not one.is_number):
        _from_postcodes(roles, roles.named(names.POSTCODE))
    kinds = levels(names.KIND) or [
        one for one in levels(names.ANY_KIND) if names.ANY_KIND.is_all_of(one.name)
    ]
    roles.take("category", kinds, lambda one: not one.is_number)


def _numbers_in_words(roles: Roles) -> None:
    """A feature such as `1985年` or `61 years` has too many values to be a category."""
    for at, column in enumerate(roles.rest):
        # The words beside a size may be its unit, and differ from row to row.
        if is_size(column.name):
            continue
        if is_feature(column.name) and not column.is_number and len(column.distinct) > 30:
            found = [re.match(_LEADING_NUMBER, text or "") for text in column.texts]
            numbers = [match and match[1] for match in found]
            if len(numbers) - numbers.count(None) >= 0.8 * len(column.filled):
                name = column.quoted
                roles.derive[column.name] = f"regexp_extract({name}, '{_LEADING_NUMBER}', 1)"
                roles.rest[at] = replace(column, texts=numbers)


def _from_postcodes(roles: Roles, postcodes: list[Sampled]) -> None:
    """The longest start of the postcode that enough records share."""
    for column in postcodes:
        most = max(12, len(column.filled) / _RECORDS_PER_PLACE)
        if len(column.distinct) <= most:
            roles.take("community", [column])
            return
        # A postcode such as RG31 5AB is of no fixed length, and narrows towards its end.
        for cut in range(1, max(map(len, column.distinct))):
            if 1 < len({text[:-cut].strip() for text in column.distinct}) <= most:
                code = column.quoted
                roles.derive["community"] = f"left({code}, length({code}) - {cut})"
                roles.notes["community"] = "Whole postcodes have too few records each."
                return
