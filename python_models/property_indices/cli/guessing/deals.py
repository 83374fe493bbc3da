"""The user's rows in one frame, on which every guess is tested.

Beside a record's own columns, `text:NAME` and `number:NAME` hold those that may describe it.
"""

from collections import Counter

import pandas as pd

from property_indices.cli.guessing import names
from property_indices.cli.guessing.roles import Roles
from property_indices.common.columns import FLAGS, OF_EACH_RECORD, READ, column_name
from property_indices.common.text import sql_fold
from property_indices.definitions.expressions.values import NO_TEXT, first_text
from property_indices.loading.layouts import Laid
from property_indices.loading.record_query import ESSENTIAL, KINDS
from property_indices.loading.scopes import AREAS, in_both_units
from property_indices.loading.selection import Selection
from property_indices.reading.model import Kind

TEXT, NUMBER = "text:", "number:"
_OF_THE_RECORD = {*OF_EACH_RECORD, *FLAGS, "deal", "evidence", "currency", "record_status"}


def deal_columns(file: Selection, roles: Roles) -> dict[str, str]:
    # The build reads these whether or not an index uses them, so a doubt in them counts.
    values = {name: file.value(name, KINDS[name]) for name in READ if KINDS[name] is not Kind.TEXT}
    rules = file.rules if isinstance(file, Laid) else {}
    if isinstance(file, Laid):
        texts = [
            *file.layout.keys.columns,
            *file.layout.keys.derive,
            "street",
            "town",
            *roles.offered,
        ]
        numbers = [name for name in texts if names.FEATURE.is_all_of(name)]
    else:
        rest = [one for one in roles.rest if not roles.has(column_name(one.name))]
        texts = [*roles.columns, *roles.offered, *(column_name(one.name) for one in rest)]
        numbers = [column_name(one.name) for one in rest if one.is_number] + roles.ages
        numbers += [name for name in roles.offered if name.endswith(" as a number")]
    texts = [name for name in texts if file.has(name) and name not in _OF_THE_RECORD]
    ids = {name: file.text(name) for name in ("property_id", "address", "record_id")}
    # A sample takes whole streets or properties, so that their sales still meet.
    wholes = [file.text(one) for one in texts if (names.STREET | names.PROPERTY_ID).is_all_of(one)]
    cluster = first_text(*wholes, *ids.values(), "cast(line as varchar)")
    return {
        **{TEXT + name: f"lower({file.text(name)})" for name in texts},
        **{NUMBER + name: file.value(name, Kind.NUMBER).sql for name in numbers if name in texts},
        **{name: values[name].sql for name in ("date", "price")},
        **{
            name: rules[name].text(name) if name in rules else NO_TEXT
            for name in ("part", "unclassified")
        },
        **ids,
        "area": in_both_units(*(values[name] for name in AREAS))["area_sqm"].sql,
        "is_market": f"coalesce({values['arms_length'].sql}, true)",
        "deal": f"coalesce({sql_fold(file.text('deal'))}, 'sale')",
        "currency": f"upper(coalesce({values['price'].currency}, {file.text('currency')}))",
        "market": f"lower({file.text('market')})",
        "status": f"lower(left({file.text('record_status')}, 1))",
        "line": "line",
        "cluster": f"hash({cluster})",
        "fault": first_text(
            "row_problem", *(f"'{one} is ' || {values[one].bad}" for one in ESSENTIAL)
        ),
    }


def described(rows: pd.DataFrame) -> list[str]:
    return [name.removeprefix(TEXT) for name in rows.columns if name.startswith(TEXT)]


def joined(rows: pd.DataFrame, columns: list[str]) -> pd.Series:
    """A number for each combination of these columns, and a blank where the first is blank."""
    return rows.groupby(columns, dropna=False).ngroup().where(rows[columns[0]].notna())


def usable(rows: pd.DataFrame, lost: Counter[str]) -> pd.DataFrame:
    """The rows that a build would use, near enough. `lost` counts the others by reason."""

    def drop(reason: str, is_lost: pd.Series) -> pd.DataFrame:
        lost[reason] += int(is_lost.sum())
        return rows[~is_lost]

    rows = rows.sort_values("status", ascending=False)
    rows = drop("unreadable", rows.fault.notna() & (rows.status != "d"))
    rows = drop("deleted", rows.record_id.isin(rows.record_id[rows.status == "d"].dropna()))
    rows = drop("with no date or price", rows.date.isna() | ~(rows.price > 0))
    rows = drop("dated in the future", rows.date > pd.Timestamp.today())
    rows = drop("of no known kind", rows.unclassified.notna())
    deeds = rows.groupby(["record_id", "part", "date", "price", "status"], dropna=False)
    kinds = deeds[["property_id", "address", "area"]].transform("nunique")
    rows = drop(
        "parts of a deed of several properties", (kinds > 1).any(axis=1) & rows.record_id.notna()
    )
    by_property = joined(rows, ["property_id", "date", "price", "area"])
    sale = joined(rows, ["record_id", "part", "deal"]).fillna(-1 - by_property)
    rows = drop("repeats", sale.notna() & sale.duplicated())
    return drop("not market sales", ~rows.is_market)
