"""Propose what each column of a file of unknown layout holds."""

from datetime import date

from property_indices.cli.guessing import names
from property_indices.cli.guessing.amounts import guess_area, guess_price
from property_indices.cli.guessing.dating import guess_date
from property_indices.cli.guessing.roles import Roles
from property_indices.cli.guessing.survey import Sampled
from property_indices.common.columns import column_name
from property_indices.common.errors import InputError
from property_indices.common.text import sql_text
from property_indices.reading.words import is_null, parse_flag

_EVIDENCE = {"closed", "title deed", "oqood", "pending", "valuation", "listing", "off market"}
# A home with no number is more often a house in the country.
NUMBERED = {"is_numbered": "regexp_matches(address, '^[^,]*[0-9]')"}
_LEADING_NUMBER = r"(\d+) ?[^\d .,]"


def guess_roles(columns: list[Sampled]) -> Roles:
    """Raises an InputError, with the reason, for a file that holds no deals."""
    if not columns:
        raise InputError("it has no rows under a header")
    roles = Roles(columns, [column for column in columns if column.filled])
    guess_date(roles)
    price = guess_price(roles)
    guess_area(roles, price)
    _deal(roles, price)
    _market_flags(roles)
    _place_and_kind(roles)
    _ages(roles)
    is_described = roles.has("area_sqm", "area_sqft", "address", "community", "city")
    is_described |= bool(roles.named(names.PROPERTY_ID))
    roles.is_doubtful = not is_described and price.name not in names.PRICE | names.RENT
    return roles


def _deal(roles: Roles, price: Sampled) -> None:
    """Tell sales from rents, and keep a column from being misread because of its name."""
    for column in roles.rest:
        sales = dict.fromkeys(filter(names.SALE_VALUE.is_all_of, sorted(column.counts)), "sale")
        rents = dict.fromkeys(filter(names.RENT_VALUE.is_all_of, sorted(column.counts)), "rent")
        if (sales and rents) or ((sales or rents) and column.name == "deal"):
            roles.take("deal", [column])
            roles.values["deal"] = {old: new for old, new in (sales | rents).items() if old != new}
            break
    else:
        by_period = [amount for amount in price.amounts if amount and amount.periods]
        if price.name in names.RENT or len(by_period) > len(price.amounts) / 2:
            roles.constants["deal"] = "rent"
    for column in roles.rest:
        is_known = column.name == "evidence" and _EVIDENCE & set(map(names.words, column.distinct))
        if not is_known and (usual := {"deal": "sale", "evidence": "closed"}.get(column.name)):
            roles.constants.setdefault(column.name, usual)
            roles.notes[column.name] = "Check: the file's own column of this name has other values."


def _market_flags(roles: Roles) -> None:
    tests = {}
    for column in roles.every:
        is_free = column in roles.rest or not column.filled or column.days
        if is_free and column.name not in roles.columns.values() and (found := _test(column)):
            test, failing = found
            # A test that fails more sales than this is likelier to be misread than right.
            if sum(column.counts[text] for text in failing) <= 0.7 * len(column.texts):
                roles.use_up(column)
                tests[column_name(column.name)] = test
                if column_name(column.name) == "arms_length":
                    tests["arms_length"] = "coalesce(arms_length, true)"
                    words = (text for text in column.counts if text and parse_flag(text) is None)
                    roles.values["arms_length"] = {text: text not in failing for text in words}
    if tests.keys() - {"arms_length"}:
        roles.derive["arms_length"] = " and ".join(tests.values())
        roles.notes["arms_length"] = "Check: only the sales that pass this are used."


def _test(column: Sampled) -> tuple[str, list[str]] | None:
    """An expression that is true of a market sale, and the values for which it isn't."""
    name, values = column.quoted, sorted(text for text in column.counts if not is_null(text))
    flags = {text: parse_flag(text) for text in values}
    is_flag = bool(values) and None not in flags.values()
    if column.name in names.NOT_MARKET and is_flag:
        return f"not coalesce({name}, false)", [text for text in values if flags[text]]
    if column.name in names.NOT_MARKET and (not column.is_number or column.filled_share < 0.5):
        return f"{name} is null", values
    if column.name in names.MARKET and is_flag:
        return f"coalesce({name}, true)", [text for text in values if not flags[text]]
    values = values if len(values) <= 60 else []
    if column.name in names.MARKET and (passing := [*filter(names.MARKET_VALUE.is_all_of, values)]):
        listed = ", ".join(map(sql_text, passing))
        return f"coalesce({name} in ({listed}), true)", sorted({*values} - {*passing})
    # `Family` and `Bank` can be kinds of property too.
    shortest = 0 if column.name in names.ABOUT_THE_SALE | names.MARKET else 7
    failing = [
        one for one in filter(names.NOT_MARKET_VALUE.is_all_of, values) if len(one) >= shortest
    ]
    listed = ", ".join(map(sql_text, failing))
    return (f"coalesce({name}, '') not in ({listed})", failing) if failing else None


def _place_and_kind(roles: Roles) -> None:
    def levels(vocabulary: names.Words) -> list[Sampled]:
        return [
            one
            for one in roles.named(vocabulary)
            if len(one.distinct) <= max(12, len(one.filled) / 3)
            if one.name not in names.NOT_THE_PROPERTY
            if not one.is_number or (one.is_whole and vocabulary.is_all_of(one.name))
            if one.name not in names.TIME or not one.matches(r".*\d.*")
        ]

    for role, vocabulary, most in (
        ("latitude", names.LATITUDE, 90),
        ("longitude", names.LONGITUDE, 180),
    ):
        found = [one for one in roles.rest if vocabulary.is_all_of(one.name) and one.is_number]
        roles.take(role, (one for one in found if abs(one.numbers.median()) <= most))
    kinds = levels(names.KIND) or [
        one for one in levels(names.ANY_KIND) if names.ANY_KIND.is_all_of(one.name)
    ]
    roles.take("category", kinds, lambda one: not one.is_number)
    roles.take("city", levels(names.CITY))
    roles.take("region", levels(names.REGION))
    roles.take(
        "community",
        levels(names.COMMUNITY) or levels(names.POSTCODE),
        lambda one: not one.is_number,
    )
    addresses = [
        one for one in roles.named(names.ADDRESS) if one.name not in names.NOT_THE_PROPERTY
    ]
    if roles.take("address", (one for one in addresses if len(one.distinct) > len(one.filled) / 8)):
        roles.offered |= {"street": "street_of(address)", "town": "town_of(address)"} | NUMBERED
    for code in (one.quoted for one in roles.named(names.POSTCODE)[:1]):
        # A postcode such as RG31 5AB is of no fixed length, and narrows towards its end.
        roles.offered["postcode_area"] = f"left({code}, length({code}) - 2)"
    if roles.has("latitude") and roles.has("longitude") and not roles.has("community"):
        roles.offered["map_square"] = "floor(latitude * 100) || ' ' || floor(longitude * 100)"
    for column in roles.every:
        roles.offered.pop(column.name, None)


def _ages(roles: Roles) -> None:
    """A year of building becomes an age. Held fixed, it would let the index's homes grow old."""
    taken = {column.name for column in roles.every}
    for one in sorted(
        roles.rest, key=lambda one: (one.name not in names.OF_THE_BUILDING, -len(one.positive))
    ):
        number = one.quoted
        if one.name in names.SIZE:
            continue
        # `1985年` or `61 years` has too many values to be a category.
        if len(one.distinct) > 30 and one.matches(f"{_LEADING_NUMBER}.*") and not one.is_number:
            if one.name not in names.FEATURE:
                continue
            number = f"cast(regexp_extract({number}, '^{_LEADING_NUMBER}', 1) as double)"
            roles.use_up(one)
            if not one.matches(r"(1[6-9]|20)\d\d\D.*"):
                roles.offered[f"{one.name} as a number"] = number
                continue
        elif not (one.lies_within(1600, date.today().year + 10) and one.median > 1850):
            continue
        age = f"years since {one.name}" if roles.ages or "age" in taken else "age"
        roles.offered[age] = f"year(date) - nullif({number}, 0)"
        roles.ages.append(age)
        roles.use_up(one)
