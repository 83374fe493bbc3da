"""Load `reference/corrections.csv`, with each value parsed as its column requires."""

from dataclasses import dataclass, field, replace

from property_indices.common.columns import DATES, FLAGS, NUMBERS, READ, column_name
from property_indices.common.errors import InputError, suggest
from property_indices.common.text import sql_fold, sql_text
from property_indices.definitions.expressions import NO_TEXT, Value
from property_indices.loading.context import Load
from property_indices.loading.lookups import Lookup, Row, open_with, read_lookup
from property_indices.loading.scopes import AREAS, Scope, in_both_units
from property_indices.loading.selection import Selection
from property_indices.reading import Kind

CORRECTIONS = Lookup(
    "corrections",
    dict.fromkeys(("source", "record_id", "column", "value", "reason"), Kind.TEXT),
    required=("record_id",),
    keys=("source", "record_id", "column"),
    blanks={"column": "withdraw its record", "value": "blank a value or withdraw its record"},
)
_TYPED = {Kind.NUMBER: "number_value", Kind.DATE: "date_value", Kind.FLAG: "flag_value"}
_COLUMNS = CORRECTIONS.sql_columns | {
    "number_value": "double",
    "date_value": "date",
    "flag_value": "boolean",
    "is_applied": "boolean",
}
# These say which record is meant, so they can't be amended.
_IDENTIFYING = ("source", "record_id")


@dataclass
class Corrections:
    rows: list[Row] = field(default_factory=list)
    table: str = ""
    # The columns whose values are needed as each type.
    kinds: dict[Kind, set[str]] = field(default_factory=dict)
    # The columns that `joins` or `derive` set, which the models must not amend a second time.
    applied: set[str] = field(default_factory=set)

    @property
    def amended(self) -> set[str]:
        return {row["column"] for row in self.rows if row["column"]}


class Corrected(Scope):
    """Amends some columns for `joins` and `derive` to see. `identity` has the records' ids."""

    def __init__(
        self, before: Scope, corrections: Corrections, identity: Scope, names: set[str]
    ) -> None:
        super().__init__(before)
        self._corrections, self._identity, self._amended = corrections, identity, names
        self._values: dict[tuple[str, Kind], Value] = {}
        if self._amended & set(AREAS):
            self.names |= set(AREAS)

    def value(self, name: str, kind: Kind) -> Value:
        # Either area is amended by a correction of the other.
        columns = set(AREAS) if name in AREAS else {name}
        if not columns & self._amended:
            return self.before.value(name, kind)
        if (name, kind) not in self._values:
            self._values[name, kind] = self._amend(name, kind, columns)
        return self._values[name, kind]

    def _amend(self, name: str, kind: Kind, columns: set[str]) -> Value:
        old, alias = self.before.value(name, kind), self.steps.new_name()
        if kind in _TYPED:
            self._corrections.kinds[kind] |= columns
        new = {
            column: f'max({_TYPED.get(kind, "value")}) filter (where "column" = {sql_text(column)})'
            for column in columns
        }
        if name in AREAS and kind is Kind.NUMBER:
            new[name] = in_both_units(*(Value(new[area]) for area in AREAS))[name].sql
        source, record_id = self._identity.text("source"), self._identity.text("record_id")
        self.steps.join(
            lambda: (
                f"select coalesce({sql_fold('source')}, '') as {alias}_source, "
                f"record_id as {alias}_id, {new[name]} as {alias} from {self._corrections.table} "
                f'where "column" in ({", ".join(map(sql_text, sorted(columns)))}) group by 1, 2'
            ),
            f"{record_id} = {alias}_id and coalesce({sql_fold(source)}, '') = {alias}_source",
        )
        amended = replace(old, sql=f"case when {alias}_id is null then {old.sql} else {alias} end")
        if old.bad != NO_TEXT:
            amended = replace(amended, bad=f"case when {alias}_id is null then {old.bad} end")
        return self.steps.named(amended)


def read_corrections(load: Load, available: set[str]) -> Corrections:
    """`available` has the names of the columns that the records have."""
    rows = read_lookup(load, CORRECTIONS)
    valid = (available | set(READ)) - {*_IDENTIFYING, "price_per_sqm", "price_per_sqft"}
    for row in rows:
        place = f"{row['file']}, line {row['line']}"
        if row["column"] is None:
            if row["value"] is not None:
                raise InputError(
                    f"{place}: there is a value but no column. Name the column to amend, or "
                    "clear the value to withdraw the record."
                )
            continue
        row["column"] = column_name(row["column"])
        if available and row["column"] not in valid:
            raise InputError(
                f"{place}: the column '{row['column']}' can't be amended. "
                + suggest(row["column"], valid)
            )
    corrections = Corrections(rows, load.table(CORRECTIONS.name))
    corrections.kinds[Kind.NUMBER] = {*NUMBERS, *load.fields.numbers}
    corrections.kinds |= {Kind.DATE: set(DATES), Kind.FLAG: set(FLAGS)}
    return corrections


def write_corrections(load: Load, corrections: Corrections) -> None:
    rows = corrections.rows
    for kind, columns in corrections.kinds.items():
        _parse(load, kind, [row for row in rows if row["column"] in columns and row["value"]])
    rows = [row | {"is_applied": row["column"] in corrections.applied} for row in rows]
    load.write(CORRECTIONS.name, _COLUMNS, rows)


def _parse(load: Load, kind: Kind, rows: list[Row]) -> None:
    """Read the column `value` again as one kind, and give the rows their typed values."""
    file = load.folder.reference(CORRECTIONS.name)
    if not rows or file is None:
        return
    table = open_with(file, CORRECTIONS.required, ", ".join(CORRECTIONS.columns))
    selection = Selection(file, table.header)
    value = selection.value("value", kind)
    with selection.read(load.connection, table) as reading:
        parsed = load.rows(f"select line, {value.sql} as value from ({reading.sql})")
    by_line = {row["line"]: row["value"] for row in parsed}
    for row in rows:
        row[_TYPED[kind]] = by_line[row["line"]]
        if row[_TYPED[kind]] is None:
            raise InputError(
                f"{file.name}, line {row['line']}: {row['column']} needs a {kind}, and "
                f"'{row['value']}' is not one. Correct it."
            )
