"""Find what names a deal and a property. Rows with one key get merged, so each is tested."""

import pandas as pd

from property_indices.cli.guessing import names
from property_indices.cli.guessing.deals import TEXT, described, joined
from property_indices.cli.guessing.fitting import logs
from property_indices.cli.guessing.roles import Roles
from property_indices.cli.guessing.volume import periods
from property_indices.common.columns import NUMBERS, column_name
from property_indices.common.text import sql_name

_FEWEST_PAIRS = 10
_STATUSES = {
    **dict.fromkeys(("a", "added", "add", "i", "insert"), "added"),
    **dict.fromkeys(("c", "changed", "change", "u", "update", "updated", "amended"), "changed"),
    **dict.fromkeys(("d", "deleted", "delete", "removed"), "deleted"),
}


def find_keys(rows: pd.DataFrame, roles: Roles) -> list[str]:
    """Sets the keys in `rows` and `roles`, and returns any warnings."""
    many = [one for one in roles.rest if len(one.distinct) > len(one.filled) / 8]
    many.sort(key=lambda one: (one.name not in names.OF_THE_DEAL, -len(one.distinct)))
    free = [one.name for one in many if TEXT + one.name in rows and not one.is_counter]
    others = names.NOT_THE_PROPERTY | names.PROPERTY_ID
    free = [name for name in free if not (names.HOUSE_NUMBER | names.DOOR).is_all_of(name)]
    ids = [TEXT + name for name in free if name in names.ID and name not in others]
    # The build reads a column that has a key's own name, whatever it holds.
    named = ["property_id"] * bool(rows.property_id.count())
    named += [TEXT + name for name in free if name in names.PROPERTY_ID]
    key = _property_key(rows[(rows.price > 0) & rows.date.notna()], roles, named, ids)
    rows["property_id"] = joined(rows, key).astype("str") if key else None
    if key[1:]:
        parts = f"upper(concat_ws('|', {', '.join(map(_quoted, key))}))"
        roles.derive["property_id"] = f"case when {_quoted(key[0])} is not null then {parts} end"
        roles.notes["property_id"] = "Sales that agree in these are alike enough to be of one home."
    elif key and key != ["property_id"]:
        roles.columns["property_id"] = roles.columns.get(key[0], key[0].removeprefix(TEXT))
    elif not key and "property_id" in named:
        roles.constants["property_id"] = None
        roles.notes["property_id"] = "Check: the sales that share one are unlike, as a building's."
    ids = ["record_id"] if rows.record_id.count() else [name for name in ids if name not in key]
    # A deed's number comes before a row's: it shows which rows are parts of one deal.
    ids.sort(key=lambda name: rows[name].dropna().is_unique)
    return [] if any(_record_id(rows, roles, name) for name in ids) else _repeats(rows, roles)


def _quoted(name: str) -> str:
    return sql_name(name.removeprefix(TEXT))


def _record_id(rows: pd.DataFrame, roles: Roles, name: str) -> bool:
    found = [one for one in roles.named(names.STATUS) if one.distinct <= _STATUSES.keys()]
    found = [one for one in found if TEXT + one.name in rows][:1]
    status = rows[TEXT + found[0].name].map(_STATUSES).str[0] if found else rows.status
    # C and D may be other codes, unless they meet other rows' ids.
    is_met = (status.groupby(rows[name]).nunique() > 1).any()
    has_status = bool(found) and (is_met or "record" in found[0].name)
    added = rows[rows[name].notna() & (rows.price > 0) & ((status == "a") | (not has_status))]
    deals = added.drop_duplicates([name, "date", "price"])[name]
    if name != "record_id" and (deals.duplicated().mean() > 0.05 or len(deals) < len(added) / 3):
        return False
    rows["record_id"] = rows[name]
    if has_status:
        roles.take("record_status", found)
        words = {word: _STATUSES[word] for word in sorted(found[0].distinct)}
        roles.values["record_status"] = {
            old: new for old, new in words.items() if old not in (new, new[0])
        }
        rows["status"] = status
        del rows[TEXT + found[0].name]
    if name != "record_id" and (has_status or deals.is_unique):
        roles.columns["record_id"] = name.removeprefix(TEXT)
    elif name != "record_id":
        roles.derive["record_id"] = f"{_quoted(name)} || '|' || try(price)"
        roles.notes["record_id"] = "A few different deals share a number. Their prices part them."
        rows["record_id"] = joined(rows, [name, "price"]).astype("str")
    return True


def _property_key(sales: pd.DataFrame, roles: Roles, named: list[str], ids: list[str]) -> list[str]:
    own = [name for name in described(sales) if name not in roles.offered]

    def called(vocabulary: names.Words) -> list[str]:
        return [TEXT + name for name in own if vocabulary.is_all_of(name)][:1]

    street, number, door = called(names.STREET), called(names.HOUSE_NUMBER), called(names.DOOR)
    place = called(names.POSTCODE) or called(names.CITY) or called(names.COMMUNITY)
    addresses = [["address", *place], *[number + street + place] * bool(number and street + place)]
    for key in [[name] for name in named] + addresses + [[name] for name in ids]:
        pairs = _pairs(sales, key)
        # The flat's number is in any column that parts the sales of one key into alike ones.
        for name in (TEXT + one for one in own):
            text, fewest = sales[name].fillna(""), max(_FEWEST_PAIRS, len(pairs) / 10)
            other = pairs[text[pairs.index].to_numpy() != text[pairs.before].to_numpy()]
            is_door = name in door and (len(other) > len(pairs) / 10 or key in addresses)
            if is_door or len(other) >= fewest:
                same = _pairs(sales, [*key, name])
                is_alike = other.gap.median() > 2 * same.gap.median() + 0.02
                is_lasting = len(same) >= fewest and same.days.median() > other.days.median() / 2
                if is_door or (is_alike and is_lasting):
                    key, pairs = [*key, name], same
        if (key[0] in named and len(pairs) < _FEWEST_PAIRS) or links_properties(sales, key):
            return key
    return []


def _pairs(sales: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    """Each sale against the last one with its key, if that was on an earlier day."""
    sales = sales.sort_values(["date", "price"])
    price, keys = logs(sales.price), joined(sales, key).fillna(-1)
    gap = price - price.groupby(periods(sales.date, "half_yearly")).transform("median")
    own = sales[["date", "area"]].assign(before=sales.index, gap=gap)
    last = own.groupby(keys).shift()
    pairs = last.assign(gap=(gap - last.gap).abs(), area=own.area / last.area)
    pairs = pairs.assign(days=(own.date - last.date).dt.days, spread=gap.abs().median())
    return pairs[(pairs.days > 0) & (keys >= 0)].astype({"before": int})


def links_properties(sales: pd.DataFrame, key: list[str]) -> bool:
    """Whether two sales with one key are much more alike than any two, and not a building's."""
    pairs = _pairs(sales, key)
    if len(pairs) < _FEWEST_PAIRS or pairs.area.dropna().between(0.9, 1.1).mean() < 0.7:
        return False
    # Two unrelated sales differ by about 1.4 times the spread of one.
    return bool(pairs.gap.median() <= max(0.05, pairs.spread.iloc[0]) and pairs.days.median() > 90)


def _repeats(rows: pd.DataFrame, roles: Roles) -> list[str]:
    counters = [one.name for one in roles.every if one.is_counter and len(one.distinct) > 20]
    texts = [TEXT + name for name in described(rows) if name not in counters]
    whole = joined(rows, ["price", "date", "area", "address", *texts])
    repeats = int(whole[rows.property_id.isna()].dropna().duplicated().sum())
    said = f"{repeats:,} rows repeat another in every column."
    # Fewer, or rows that say less, are as likely to be like flats that sold together.
    is_many = repeats >= (1 if roles.has("address") else len(rows) / 100)
    if not (is_many and (texts[1:] or rows.area.count())):
        return [f"{said} They are kept. If they are duplicates, derive a record_id."][:repeats]
    # An area that can't be read must not cost the row its id.
    columns = [one for one in roles.every if one.name not in counters][:60]
    parts = [f"try({c.quoted})" if column_name(c.name) in NUMBERS else c.quoted for c in columns]
    roles.derive["record_id"] = f"concat_ws('|', {', '.join(parts)})"
    roles.notes["record_id"] = f"Check: {said} This counts each once."
    rows["record_id"] = whole.astype("str")
    return []
