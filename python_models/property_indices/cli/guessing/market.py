"""Find the columns that mark a sale as no market sale."""

from property_indices.cli.guessing import names
from property_indices.cli.guessing.roles import Roles
from property_indices.cli.guessing.survey import Sampled
from property_indices.common.columns import column_name
from property_indices.common.text import sql_text
from property_indices.reading.words import is_null, parse_flag

_MOST_VALUES = 60
# A test that fails more sales than this is likelier to be misread than right.
_MOST_LEFT_OUT = 0.7


def guess_market_flags(roles: Roles) -> None:
    tests = {}
    for column in roles.every:
        is_free = column in roles.rest or not column.filled or column.is_date
        if is_free and column.name not in roles.columns.values() and (found := _test(column)):
            test, failing = found
            if sum(column.counts[text] for text in failing) <= _MOST_LEFT_OUT * len(column.texts):
                roles.use_up(column)
                if column_name(column.name) != "arms_length":
                    tests[column.name] = test
                elif _is_flag(column):
                    tests[column.name] = "coalesce(arms_length, true)"
                else:
                    recodes = {text: text not in failing for text in column.counts if text}
                    roles.values["arms_length"] = recodes
    if set(map(column_name, tests)) - {"arms_length"}:
        roles.derive["arms_length"] = " and ".join(tests.values())
        roles.notes["arms_length"] = "Check: only the sales that pass this are used."


def _test(column: Sampled) -> tuple[str, list[str]] | None:
    """An expression that is true of a market sale, and the values for which it isn't."""
    values = sorted(text for text in column.counts if not is_null(text))
    name, is_flag = column.quoted, _is_flag(column)
    if column.name in names.NOT_MARKET:
        if is_flag:
            return f"not coalesce({name}, false)", list(filter(parse_flag, values))
        if not column.is_number or column.filled_share < 0.5:
            return f"{name} is null", values
    if len(values) > _MOST_VALUES:
        return None
    if column.name in names.MARKET:
        if is_flag:
            return f"coalesce({name}, true)", [text for text in values if not parse_flag(text)]
        if passing := list(filter(names.MARKET_VALUE.is_all_of, values)):
            others = [text for text in values if text not in passing]
            return f"coalesce({name} in {_listed(passing)}, true)", others
    # `Family` and `Bank` can be kinds of property too.
    is_of_the_sale = column.name in names.ABOUT_THE_SALE or column.name in names.MARKET
    failing = [
        text
        for text in values
        if names.NOT_MARKET_VALUE.is_all_of(text) and (is_of_the_sale or len(text) > 6)
    ]
    return (f"coalesce({name}, '') not in {_listed(failing)}", failing) if failing else None


def _is_flag(column: Sampled) -> bool:
    return bool(column.filled) and all(parse_flag(text) is not None for text in column.distinct)


def _listed(values: list[str]) -> str:
    return f"({', '.join(map(sql_text, values))})"
