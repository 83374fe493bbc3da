"""The top-level `joins` and `derive`, which apply to the records of every file."""

from collections.abc import Sequence
from functools import reduce

from property_indices.common.errors import InputError, suggest
from property_indices.common.text import fold
from property_indices.definitions.document import Join
from property_indices.definitions.expressions.compiler import Expression
from property_indices.loading.context import Load
from property_indices.loading.corrections import Amendments, Corrected, Corrections, Spoilt
from property_indices.loading.folder import InputFile
from property_indices.loading.joins import Joined, JoinTable
from property_indices.loading.layouts import LayoutFile
from property_indices.loading.record_query import record_status
from property_indices.loading.scopes import (
    AREAS,
    AsRecord,
    Derived,
    Scope,
    check_names,
    from_here,
    with_squares,
)
from property_indices.loading.selection import FILE_NAME, Selection
from property_indices.reading.model import Kind

_LEAST_MATCHED = 0.9


class Enrichment:
    def __init__(self, load: Load) -> None:
        self._load, self._derive = load, load.catalogue.derive
        self._place = f"{load.catalogue.file}: derive"
        self.tables = [
            JoinTable(load, join, self._file(join.file, load.catalogue.file), f"join_{number}")
            for number, join in enumerate(load.catalogue.joins, start=1)
        ]
        self.joined_names = {name for table in self.tables for name in table.names}
        self._of_layouts: dict[tuple[LayoutFile, str], JoinTable] = {}

    def _file(self, name: str, named_in: str) -> InputFile:
        files = {fold(file.name): file for file in self._load.folder.files}
        wanted = fold(name.replace("\\", "/").removeprefix("./"))
        if wanted not in files:
            raise InputError(
                f"{named_in}: joins: there is no file '{name}' in data_dir. "
                + suggest(wanted, files)[:1500]
            )
        return files[wanted]

    def joined_by_layout(self, layout: LayoutFile, scope: Scope, join: Join) -> Scope:
        """A shipped layout's table gives way to one of its name under `reference/`."""
        if (layout, join.file) not in self._of_layouts:
            if layout.is_shipped:
                shipped = InputFile(layout.file.path.with_name(join.file), join.file)
                file = self._load.folder.reference(shipped.stem) or shipped
            else:
                file = self._file(layout.place_of(join), layout.file.name)
            name = f"layout_join_{len(self._of_layouts) + 1}"
            self._of_layouts[layout, join.file] = JoinTable(self._load, join, file, name)
        return Joined(scope, self._of_layouts[layout, join.file])

    def check(self, scopes: Sequence[Scope]) -> set[str]:
        """The columns that this adds. One that it reads need only be in some file."""
        known = {name for scope in scopes for name in AsRecord(scope).names}
        for table in self.tables:
            if missing := [key for key in table.join.keys if key not in known]:
                raise InputError(
                    f"{self._load.catalogue.file}: joins: {table.file.name}: no records file has "
                    f"the key '{missing[0]}'. {suggest(missing[0], known)[:1500]} A source's own "
                    "`derive` can make it."
                )
            known |= table.names
        for name, text in self._derive.items():
            known |= {*AREAS, "price_per_sqm", "price_per_sqft"} if known & set(AREAS) else set()
            check_names(Expression.parse(text), known | {FILE_NAME}, f"{self._place}: {name}")
            known.add(name)
        return self.joined_names | set(self._derive)

    def amendments(self, file: Selection, corrections: Corrections) -> Amendments:
        """An id may itself be derived, and corrections name a record by the one that it shows."""
        is_derived = {"source", "record_id", "record_status"} & {*self._derive, *self.joined_names}
        identity = self.apply(file, None)[0] if is_derived else file
        status = record_status(file, identity, self._load).sql
        return Amendments(corrections, file, identity, status)

    def apply(self, file: Scope, amendments: Amendments | None) -> tuple[Scope, str]:
        """A file's records, and SQL for the joins that found a row, as bits."""
        scope = Corrected(file, amendments, amendments.amended) if amendments else file
        bits = []
        for at, table in enumerate(self.tables):
            scope = Joined(scope, table)
            bits.append(f"case when {scope.is_found} then {1 << at} else 0 end")
            # A value that was corrected to blank stays so.
            scope = Corrected(scope, amendments, table.names) if amendments else scope
        joined = scope
        for at, name in enumerate(self._derive):
            scope = self._derived(scope, name)
            if amendments and name in amendments.amended:
                # Where the expression doesn't read the corrected value, it would overwrite it.
                spoilt: Scope = Spoilt(joined, name)
                spoilt = reduce(self._derived, list(self._derive)[: at + 1], spoilt)
                kind = scope.kind(name) or Kind.TEXT
                real, other = scope.value(name, kind), spoilt.value(name, kind)
                is_unread = f"{other.bad} is null and {other.sql} is not distinct from {real.sql}"
                scope = Corrected(scope, amendments, [name], is_unread)
        scope = with_squares(scope, self._load.fields.squares)
        return scope, " + ".join(bits) or "cast(null as integer)"

    def _derived(self, scope: Scope, name: str) -> Scope:
        expression = Expression.parse(self._derive[name])
        return Derived(scope, name, expression, self._place, from_here(name, self._derive))

    @property
    def files(self) -> set[str]:
        """The names of the files that are tables to join, and so no records."""
        return {table.file.name for table in (*self.tables, *self._of_layouts.values())}

    def write_tables(self) -> None:
        load = self._load
        given = {file.name for file in load.folder.files}
        for table in (*self.tables, *self._of_layouts.values()):
            facts = table.write(load)
            if table.file.name in given:
                load.log(table.file, "reference", "join", facts)

    def report(self) -> None:
        """Note the share of records that found a row, and let the tables go."""
        load = self._load
        for at, table in enumerate(self.tables):
            [counts] = load.sums(
                f"select count(*) as records, count(nullif(joined_bits & {1 << at}, 0)) as found "
                f"from {load.table('records')} where row_problem is null"
            )
            share = counts["found"] / counts["records"] if counts["records"] else None
            for file in load.files:
                if file["file"] == table.file.name:
                    file.setdefault("matched_share", share)
            if share is not None and share < _LEAST_MATCHED:
                dated = " dated by then" * bool(table.join.valid_from)
                load.notices.append(
                    f"{table.file.name}: {counts['found']} of {counts['records']} records "
                    f"({share:.1%}) found a row{dated}, by {', '.join(table.join.keys) or 'date'}. "
                    "The join leaves the others as they are."
                )
        self.drop_tables()

    def drop_tables(self) -> None:
        # On Spark the records stay a query of these.
        for table in () if self._load.remote else (*self.tables, *self._of_layouts.values()):
            self._load.connection.execute(f"drop table {table.table}")
