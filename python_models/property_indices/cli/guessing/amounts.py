"""Find the price and the area, and the units that they are in."""

from property_indices.cli.guessing import names
from property_indices.cli.guessing.roles import Roles
from property_indices.cli.guessing.survey import Sampled, is_size
from property_indices.common.columns import column_name
from property_indices.common.errors import InputError
from property_indices.common.text import sql_text

# Few homes exceed this many square metres, and few are under this many square feet.
_SQFT_FROM = 400
_LEAST_UNNAMED_PRICE = 5000
_UNIT_PRICE = names.Words(r"\w*(単価|單價|单价|단가)\w*")


def guess_price(roles: Roles) -> Sampled:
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
        raise InputError(
            "no column holds whole prices as numbers. If one can be worked out, say how under "
            "`derive` in `sources:`"
        )
    is_money = price.name in names.AMOUNT or price.has_currency
    if not (named or is_money) and (large[1:] or len(price.distinct) < min(5, len(price.filled))):
        raise InputError(
            f"no column is named as a price, and none of {', '.join(one.name for one in large)} is "
            "plainly one. Map it under `columns` in `sources:`"
        )
    scale = next((size for size, words in names.SCALES.items() if price.name in words), 1)
    # A rent is for a year.
    scale *= 12 if price.name in names.RENT and price.name in names.MONTHLY else 1
    if scale > 1 and not price.has_units:
        roles.derive["price"] = f"price * {scale}"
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
    is_named = is_size(column.name) or any(column.name in vocabulary for vocabulary in others)
    return is_named or column.name in names.HOUSE_NUMBER


def is_district_code(column: Sampled, price: Sampled) -> bool:
    """A number called `area` with no unit: few whole values, which don't rise with the price."""
    if column.name not in names.COMMUNITY or column.name in names.SQFT or column.name in names.SQM:
        return False
    if not names.SIZE.is_all_of(column.name):
        return not any(column.name in each for each in (names.LIVING, names.LAND, names.PART))
    is_few = len(column.distinct) <= min(300, len(column.filled) / 5)
    is_small = column.median < 20
    return column.is_whole and is_few and (is_small or column.log_correlation(price) < 0.4)


def guess_area(roles: Roles, price: Sampled) -> None:
    units = _unit_column(roles)
    sizes = [
        column
        for column in roles.rest
        if is_size(column.name) and column.is_number and (units or column.median >= 10)
        if column.name not in names.PART
        if units or column.has_units or not is_district_code(column, price)
        if not any(column.name in money for money in (names.PRICE, names.RENT, names.AMOUNT))
        if "per" not in names.words(column.name).split() and column.name not in _UNIT_PRICE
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
    if units:
        unit, factors = units
        whens = " ".join(
            f"when {sql_text(text)} then {size:.12g}" for text, size in factors.items()
        )
        roles.derive["area_sqm"] = f"{best.quoted} * case {unit.quoted} {whens} end"
        roles.notes["area_sqm"] = "Each row gives its own unit."
        roles.use_up(best, unit)
        return
    if best.has_units:
        roles.take("area_sqm", [best])
        return
    is_sqft = best.name in names.SQFT or (best.name not in names.SQM and best.median >= _SQFT_FROM)
    role, other = ("area_sqft", "area_sqm") if is_sqft else ("area_sqm", "area_sqft")
    roles.take(role, [best])
    if best.name not in names.SQFT and best.name not in names.SQM:
        roles.notes[role] = (
            f"Check: the unit is guessed from a median of {best.median:,.0f}. "
            f"If it is wrong, write {other} here."
        )


def _unit_column(roles: Roles) -> tuple[Sampled, dict[str, float]] | None:
    """A column that gives each row's unit of area, and the square metres in each."""
    for column in roles.named(names.UNIT):
        factors = {
            text: factor
            for text in sorted(filter(None, column.counts))
            for factor, spellings in names.AREA_UNITS.items()
            if spellings.is_all_of(text)
        }
        is_of_area = is_size(column.name) or all(len(text) > 1 for text in factors)
        if is_of_area and sum(column.counts[text] for text in factors) > 0.9 * len(column.filled):
            return column, factors
    return None
