"""`reference/corrections.csv`: it is read, applied to each file's records, and accounted for."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from property_indices.common.columns import READ, column_name
from property_indices.common.errors import InputError, suggest
from property_indices.common.text import fold, sql_text
from property_indices.definitions.expressions.compiler import Expression
from property_indices.definitions.expressions.values import NO_TEXT, Value, folded
from property_indices.loading.context import Load
from property_indices.loading.lookups import Lookup, Row, open_with, read_lookup
from property_indices.loading.record_query import descriptions
from property_indices.loading.scopes import AREAS, Scope, blank, in_both_units
from property_indices.loading.selection import Selection
from property_indices.reading.model import Kind

CORRECTIONS = Lookup(
    "corrections",
    dict.fromkeys(("source", "record_id", "column", "value", "reason"), Kind.TEXT),
    required=("record_id",),
    keys=("source", "record_id", "column"),
    blanks={"column": "withdraw its record", "value": "blank a value or withdraw its record"},
)
_TYPED = {Kind.NUMBER: "number_value", Kind.DATE: "date_value", Kind.FLAG: "flag_value"}
_COLUMNS = {
    "line": "bigint",
    **dict.fromkeys(("file", *CORRECTIONS.columns), "varchar"),
    "number_value": "double",
    "date_value": "date",
    "flag_value": "boolean",
    "source_key": "varchar",
}
# The first two say which record is meant. The others follow from other columns.
_FIXED = ("source", "record_id", "price_per_sqm", "price_per_sqft", "classified_by")
# The key of a change or deletion that leaves its source to be that of its record.
_ITS_RECORDS = " "


@dataclass
class Corrections:
    rows: list[Row]
    table: str
    # The columns whose values are needed as each type.
    kinds: dict[Kind, set[str]] = field(default_factory=lambda: defaultdict(set))

    @property
    def amended(self) -> set[str]:
        return {row["column"] for row in self.rows if row["column"]}


def alike(name: str) -> tuple[str, ...]:
    """Either area is amended by a correction of the other."""
    return AREAS if name in AREAS else (name,)


class Amendments:
    """Joins the corrections to one file's rows. `identity` has their ids, and `status` is SQL."""

    def __init__(
        self, corrections: Corrections, file: Selection, identity: Scope, status: str
    ) -> None:
        self._corrections, self.file = corrections, file
        self.amended = {one for name in corrections.amended for one in alike(name)}
        # The columns whose corrections have reached the file's records. Only these are reported.
        self.applied: set[str] = set()
        self._alias = alias = file.steps.new_name()
        self._selected: dict[str, str] = {}
        unnamed = f"case when {status} in ('changed', 'deleted') then '{_ITS_RECORDS}' else '' end"
        source = f"coalesce({folded(identity.text('source'))}, {unnamed})"
        source = file.steps.named(Value(source)).sql
        condition = f"{identity.text('record_id')} = {alias}_id and {source} = {alias}_source"
        file.steps.join(self._query, condition)

    @property
    def columns(self) -> dict[str, str]:
        is_withdrawn = self._named("""bool_or("column" is null)""")
        return {"is_withdrawn": f"coalesce({is_withdrawn}, false)", "correction": self._alias}

    def has(self, name: str) -> str:
        """SQL that is true for a row whose column is corrected, and else false or null."""
        return self._named(f'bool_or("column" in ({", ".join(map(sql_text, alike(name)))}))')

    def value(self, name: str, kind: Kind) -> str:
        self.applied.update(alike(name))
        if kind in _TYPED:
            self._corrections.kinds[kind].update(alike(name))
        new = [
            f'max({_TYPED.get(kind, "value")}) filter (where "column" = {sql_text(column)})'
            for column in alike(name)
        ]
        if name in AREAS and kind is Kind.NUMBER:
            return self._named(in_both_units(*map(Value, new))[name].sql)
        return self._named(new[alike(name).index(name)])

    def _named(self, aggregate: str) -> str:
        return self._selected.setdefault(aggregate, f"{self._alias}_{len(self._selected)}")

    def _query(self) -> str:
        alias, applied = self._alias, ", ".join(map(sql_text, ["", *sorted(self.applied)]))
        said = """"column" || ' corrected to ' || coalesce(value, 'blank')"""
        said = f"coalesce({said}, 'withdrawn') || coalesce(': ' || reason, '')"
        return (
            f"select source_key as {alias}_source, record_id as {alias}_id, "
            + "".join(f"{sql} as {name}, " for sql, name in self._selected.items())
            + f"""string_agg({said}, '; ' order by "column") as {alias} """
            f"""from {self._corrections.table} where coalesce("column", '') in ({applied}) """
            "group by source_key, record_id"
        )


class Corrected(Scope):
    """Amends the columns `names`, on the rows where the SQL `when` holds."""

    def __init__(
        self, before: Scope, amendments: Amendments, names: Collection[str], when: str = "true"
    ) -> None:
        super().__init__(before)
        self._amendments, self._when = amendments, when
        self._amended = {one for name in names for one in alike(name)} & amendments.amended
        self._values: dict[tuple[str, Kind], Value] = {}
        # Where a file lacks these, they follow from its other columns.
        self.names |= self._amended - {*AREAS, "reported_date"}

    def value(self, name: str, kind: Kind) -> Value:
        value = self._amend(name, kind) if name in self._amended else self.before.value(name, kind)
        if name == "price" and "currency" in self._amended:
            # The sign beside the price would prevail over it.
            return replace(value, currency=_unless(self._test("currency"), value.currency))
        return value

    def _test(self, name: str) -> str:
        return f"{self._amendments.has(name)} and {self._when}"

    def _amend(self, name: str, kind: Kind) -> Value:
        if (name, kind) not in self._values:
            old, test = self.before.value(name, kind), self._test(name)
            sql = f"case when {test} then {self._amendments.value(name, kind)} else {old.sql} end"
            new = Value(sql, _unless(test, old.bad), old.currency, _unless(test, old.as_rent))
            self._values[name, kind] = self.steps.named(new)
        return self._values[name, kind]


def _unless(test: str, text: str) -> str:
    return text if text == NO_TEXT else f"case when {test} then {NO_TEXT} else {text} end"


class Spoilt(Scope):
    """Makes one column unreadable, which shows on which rows an expression reads it."""

    def __init__(self, before: Scope, name: str) -> None:
        super().__init__(before)
        self._names = alike(name)

    def value(self, name: str, kind: Kind) -> Value:
        if name in self._names:
            return replace(blank(kind), bad="'spoilt'")
        return self.before.value(name, kind)


def read_corrections(load: Load, available: set[str]) -> Corrections:
    """`available` has the names of the columns that the records have."""
    rows = read_lookup(load, CORRECTIONS)
    valid = (available | set(READ)) - set(_FIXED)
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
    return Corrections(rows, load.table(CORRECTIONS.name))


def write_corrections(load: Load, corrections: Corrections) -> None:
    """Call it once every value has been asked for."""
    rows = corrections.rows
    for kind, columns in corrections.kinds.items():
        _parse(load, kind, [row for row in rows if row["column"] in columns and row["value"]])
    keyed = [row | {"source_key": fold(row["source"] or "")} for row in rows]
    sources = defaultdict(set)
    for row in keyed:
        sources[row["record_id"]].add(row["source_key"])
    keyed += [
        row | {"source_key": _ITS_RECORDS}
        for row in keyed
        if not row["source_key"] or len(sources[row["record_id"]]) == 1
    ]
    load.write(CORRECTIONS.name, keyed, _COLUMNS)


def report_corrections(
    load: Load, corrections: Corrections, files: Mapping[int, Amendments]
) -> None:
    """Name each correction that changed no record. `files` is by key."""
    found, updated, unsourced = defaultdict(list), set[str](), set[str]()
    for record in load.sums(
        f"select distinct record_id, source, record_status, file_key from {load.table('records')} "
        f"where record_id in (select record_id from {corrections.table}) order by file_key"
    ):
        found[record["record_id"], fold(record["source"] or "")].append(files[record["file_key"]])
        if not record["source"]:
            is_update = record["record_status"] in ("changed", "deleted")
            (updated if is_update else unsourced).add(record["record_id"])
    shared = updated & unsourced
    shared -= {row["record_id"] for row in corrections.rows if not row["source"]}
    for row in corrections.rows:
        place, column = f"{row['file']}, line {row['line']}", row["column"]
        if row["record_id"] in shared:
            raise InputError(
                f"{place}: the id {row['record_id']} is also that of a record with no source, and "
                "of an update that may be of either. Give their files a source, under `constants`."
            )
        among = found[row["record_id"], fold(row["source"] or "")]
        missed = [one.file for one in among if column and column not in one.applied]
        for file in missed:
            if made := _made_from(column, file):
                raise InputError(
                    f"{place}: correcting {column} would change nothing, as {file.file.name} has "
                    f"been read by then. Correct what is made from it: {', '.join(made)}."
                )
        if missed:
            load.notices.append(f"{place}: no index uses {column}, so nothing is corrected.")
        # A check reads only the start of each file.
        elif not among and not load.is_check:
            load.notices.append(
                f"{place}: no record has this source and the id {row['record_id']}, so nothing "
                "is corrected."
            )


def _made_from(column: str, file: Selection) -> list[str]:
    """The columns that a file's layout or source makes from one, before any correction."""
    made = []
    for keys in descriptions(file):
        made += [name for name, given in keys.columns.items() if column_name(given) == column]
        made += [
            name for name, text in keys.derive.items() if column in Expression.parse(text).columns
        ]
    return sorted(set(made) - {column})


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
