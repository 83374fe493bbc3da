"""The top-level `joins` and `derive`, which apply to the records of every file."""

from collections.abc import Sequence

from property_indices.common.errors import InputError, suggest
from property_indices.common.text import fold, sql_name
from property_indices.definitions.document import Join
from property_indices.definitions.expressions import Expression
from property_indices.loading.context import Load
from property_indices.loading.corrections import Corrected, Corrections
from property_indices.loading.folder import InputFile
from property_indices.loading.joins import Joined, JoinTable
from property_indices.loading.layouts import LayoutFile
from property_indices.loading.scopes import (
    AREAS,
    AsRecord,
    Derived,
    Scope,
    check_names,
    from_here,
    inputs_of,
)
from property_indices.loading.selection import FILE_NAME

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

    def apply(self, file: Scope, corrections: Corrections) -> tuple[Scope, str]:
        """A file's records, and SQL for the joins that found a row, as bits."""
        if not (self.tables or self._derive):
            return file, "cast(null as integer)"
        scope = file
        if corrections.amended:
            # An id may itself be derived, and corrections name a record by the one that it shows.
            is_derived = {"source", "record_id"} & {*self._derive, *self.joined_names}
            identity = self.apply(file, Corrections())[0] if is_derived else file
            scope = Corrected(scope, corrections, identity, corrections.amended)
        bits = ["0"]
        for at, table in enumerate(self.tables):
            scope = Joined(scope, table)
            bits.append(f"case when {scope.is_found} then {1 << at} else 0 end")
        corrections.applied |= self.joined_names
        for name, text in self._derive.items():
            scope = Derived(
                scope, name, Expression.parse(text), self._place, from_here(name, self._derive)
            )
            same = set(AREAS) if name in AREAS else {name}
            corrections.applied |= same
            # It has not seen the correction, and would overwrite it.
            if name in corrections.amended and not same & inputs_of(name, self._derive):
                scope = Corrected(scope, corrections, identity, {name})
        return scope, " + ".join(bits)

    @property
    def files(self) -> set[str]:
        """The names of the files that are tables to join, and so no records."""
        return {table.file.name for table in (*self.tables, *self._of_layouts.values())}

    def write_tables(self) -> None:
        load = self._load
        given = {file.name for file in load.folder.files}
        for table in (*self.tables, *self._of_layouts.values()):
            facts = table.write(load)
            if table.file.name in given - {file["file"] for file in load.files}:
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
        for table in (*self.tables, *self._of_layouts.values()):
            load.connection.execute(f"drop table {sql_name(load.schema)}.{sql_name(table.name)}")
