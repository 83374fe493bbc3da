"""Find the price and the area, and the units that they are in."""

from property_indices.cli.guessing import names
from property_indices.cli.guessing.roles import Roles
from property_indices.cli.guessing.survey import Sampled
from property_indices.common.columns import column_name
from property_indices.common.errors import InputError
from property_indices.common.text import sql_text

# Few homes exceed this many square metres, and few are under this many square feet.
_SQFT_FROM = 400
_LEAST_UNNAMED_PRICE = 5000


def guess_price(roles: Roles) -> Sampled:
    numbers = [one for one in roles.rest if one.is_number and one.median]
    numbers = [one for one in numbers if one.name not in names.NOT_THE_PRICE]
    named = [one for one in numbers if one.name in names.PRICE | names.RENT]
    named += [one for one in numbers if one.name in names.AMOUNT and one.name in names.OF_THE_DEAL]
    others = names.ID | names.PROPERTY_ID | names.POSTCODE | names.COORDINATE | names.SIZE
    large = [
        one for one in numbers if one.median >= _LEAST_UNNAMED_PRICE and one.name not in others
    ]
    large += [one for one in numbers if one.has_currency and one not in large]
    price = roles.take("price", named or large, _rank)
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
        roles.notes["price"] = "Check: no column is named as a price. This one looks most like it."
    elif rivals := sorted({column.name for column in named if column is not price}):
        roles.notes["price"] = f"Other prices in the file: {', '.join(rivals)}."
    return price


def _rank(one: Sampled) -> tuple[float, ...]:
    by_name = (
        one.name not in names.ASKING,
        one.name not in names.RENT,
        one.name in names.OF_THE_DEAL,
    )
    return *by_name, one.name in names.AMOUNT or one.has_currency, one.median


def guess_area(roles: Roles, price: Sampled) -> None:
    def likeness(one: Sampled) -> float:
        ranks = one.positive.rank()
        return ranks.corr(price.positive.rank(), min_periods=3) if ranks.nunique() > 1 else 0

    def is_district(one: Sampled) -> bool:
        """A bare `area` with a few whole values, which don't rise with the price."""
        is_few = one.is_whole and len(one.distinct) <= min(300, len(one.filled) / 5)
        return one.name == "area" and is_few and (one.median < 20 or likeness(one) < 0.4)

    def rank(one: Sampled) -> tuple[float, ...]:
        by_name = column_name(one.name) in ("area_sqm", "area_sqft"), one.name not in names.LAND
        return *by_name, one.name in names.LIVING, round(one.filled_share, 1), likeness(one)

    unit, factors = _unit_column(roles)
    sizes = [
        one
        for one in roles.named(names.SIZE)
        if one.is_number and one.name not in names.PART | names.MONEY | names.PER
        if unit or one.has_units or (one.median >= 10 and not is_district(one))
    ]
    if not (best := max(sizes, key=rank, default=None)):
        return
    if unit:
        whens = " ".join(
            f"when {sql_text(text)} then {size:.12g}" for text, size in factors.items()
        )
        roles.derive["area_sqm"] = f"{best.quoted} * case {unit.quoted} {whens} end"
        roles.use_up(best, unit)
        return
    is_guessed = not (best.has_units or best.name in names.SQFT | names.SQM)
    is_sqft = best.median >= _SQFT_FROM if is_guessed else best.name in names.SQFT
    role, other = ("area_sqft", "area_sqm") if is_sqft else ("area_sqm", "area_sqft")
    roles.take(role, [best])
    if is_guessed:
        said = f"Check: the unit is guessed from a median of {best.median:,.0f}."
        roles.notes[role] = f"{said} If it is wrong, write {other} here."


def _unit_column(roles: Roles) -> tuple[Sampled | None, dict[str, float]]:
    """A column that gives each row's unit of area, and the square metres in each."""
    for column in roles.named(names.UNIT):
        factors = {
            text: factor
            for text in sorted(filter(None, column.counts))
            for factor, spellings in names.AREA_UNITS.items()
            if spellings.is_all_of(text)
        }
        is_of_area = column.name in names.SIZE or all(len(text) > 1 for text in factors)
        if is_of_area and sum(column.counts[text] for text in factors) > 0.9 * len(column.filled):
            return column, factors
    return None, {}
