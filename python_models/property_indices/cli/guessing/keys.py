"""Propose the columns that name a deal and a property. `deals` then tests them on every row."""

from property_indices.cli.guessing import names
from property_indices.cli.guessing.roles import Roles
from property_indices.cli.guessing.survey import Sampled
from property_indices.common.columns import NUMBERS, column_name

_STATUSES = {
    "added": ("a", "added", "add", "i", "insert"),
    "changed": ("c", "changed", "change", "u", "update", "updated", "amended", "modified"),
    "deleted": ("d", "deleted", "delete", "removed"),
}
_MOST_COMPARED = 60


def guess_keys(roles: Roles) -> None:
    def many(found: list[Sampled]) -> list[Sampled]:
        return [one for one in found if len(one.distinct) > len(one.filled) / 8]

    def own(role: str) -> list[Sampled]:
        return [column for column in roles.rest if column_name(column.name) == role]

    roles.take("property_id", many(roles.named(names.PROPERTY_ID)) + own("property_id"))
    ids = [
        column
        for column in roles.named(names.ID) + roles.named(names.GLUED_ID)
        if column.name not in names.NOT_THE_PROPERTY and not is_part_of_address(column.name)
        if len(column.distinct) >= 0.5 * len(column.filled) and not column.is_counter
    ]
    ids += own("record_id")
    if roles.take("record_id", ids, lambda one: (one.name in names.OF_THE_DEAL, len(one.distinct))):
        _status(roles)
    address = roles.take("address", many(roles.named(names.ADDRESS)))
    if not roles.has("property_id"):
        _from_address(roles, address)


def is_part_of_address(name: str) -> bool:
    return any(each.is_all_of(name) for each in (names.HOUSE_NUMBER, names.DOOR))


def _status(roles: Roles) -> None:
    meanings = {word: status for status, spellings in _STATUSES.items() for word in spellings}
    for column in roles.named(names.STATUS):
        if column.distinct <= meanings.keys():
            roles.take("record_status", [column])
            recodes = {word: meanings[word] for word in sorted(column.distinct)}
            roles.values["record_status"] = {
                word: status for word, status in recodes.items() if word not in (status, status[0])
            }
            roles.notes["record_status"] = "Rows change or delete earlier ones with their id."
            return


def _from_address(roles: Roles, address: Sampled | None) -> None:
    def first(vocabulary: names.Words) -> list[str]:
        return [one.quoted for one in roles.every if one.filled and vocabulary.is_all_of(one.name)][
            :1
        ]

    street, number = first(names.STREET), first(names.HOUSE_NUMBER)
    place = first(names.POSTCODE) or [role for role in ("city", "community") if roles.has(role)][:1]
    if not (address or (number and (street or first(names.POSTCODE)))):
        return
    needed = ["address"] if address else [*number, *street]
    parts = ", ".join([*needed, *first(names.DOOR), *place])
    roles.derive["property_id"] = (
        f"case when {needed[0]} is not null then upper(concat_ws('|', {parts})) end"
    )
    roles.notes["property_id"] = "Sales at one address agree well enough to be of one property."


def whole_row(roles: Roles) -> str:
    """An expression that only rows which are alike in all but a counter share."""
    columns = [
        column
        for column in roles.every
        if not (column.is_counter and len(column.distinct) > 20 and _may_count(column.name))
    ]
    # An area that can't be read must not cost the row its id.
    parts = ", ".join(
        f"try({column.quoted})" if column_name(column.name) in NUMBERS else column.quoted
        for column in columns[:_MOST_COMPARED]
    )
    return f"concat_ws('|', {parts})"


def _may_count(name: str) -> bool:
    return any(name in each for each in (names.COUNTER, names.ID, names.GLUED_ID))
