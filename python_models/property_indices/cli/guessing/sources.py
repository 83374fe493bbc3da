"""Sort a folder's files into the user's own deals, shipped families' input, and the rest."""

import glob
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from functools import partial
from pathlib import PurePosixPath

import duckdb

from property_indices.cli.guessing.draft import Entry
from property_indices.cli.guessing.dubai import register_columns
from property_indices.cli.guessing.loading import Doubt, copy_rows
from property_indices.cli.guessing.roles import Roles, guess_roles
from property_indices.cli.guessing.survey import find_table, sample_columns
from property_indices.cli.guessing.variables import AREA, PLACES, Use, use_of
from property_indices.common.columns import SQM_PER_SQFT, column_name
from property_indices.common.errors import InputError
from property_indices.common.text import sql_fold
from property_indices.definitions.document import Source
from property_indices.loading.folder import InputFile
from property_indices.loading.layouts import OWN, PUBLISHED, recognise
from property_indices.loading.selection import Selection
from property_indices.reading import Kind, Table

# The columns of `deals` that an attribute can't share a name with.
_OURS = ("date", "price", "deal", "currency", "record_id", "market", AREA)


@dataclass
class Group:
    """Files with one header, which share their guesses."""

    roles: Roles
    tables: list[tuple[InputFile, Table]] = field(default_factory=list)


@dataclass
class Sources:
    """Fills the tables `deals` (the user's own) and `register` (the Land Department's)."""

    connection: duckdb.DuckDBPyConnection
    groups: dict[tuple[str, ...], Group] = field(default_factory=dict)
    register: list[str] = field(default_factory=list)
    # Why each file, and each column, is of no use.
    passed_over: dict[str, str] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)
    uses: dict[str, Use] = field(default_factory=dict)
    doubts: dict[str, list[Doubt]] = field(default_factory=dict)
    _copies: dict[str, list[str]] = field(default_factory=dict)

    def read(self, files: list[InputFile]) -> None:
        for file in files:
            try:
                self._survey(file)
            except InputError as error:
                self._pass_over(file, error)
        if self.register or not all(group.roles.is_doubtful for group in self.groups.values()):
            for header, group in list(self.groups.items()):
                if group.roles.is_doubtful:
                    reason = "it has dates and amounts, but nothing that describes a property"
                    self.passed_over |= {file.name: reason for file, _ in group.tables}
                    del self.groups[header]
        for group in self.groups.values():
            self._note_uses(group.roles)
        for group in self.groups.values():
            self._copy(group)
        self.groups = {header: group for header, group in self.groups.items() if group.tables}
        for view, copies in self._copies.items():
            union = " union all ".join(f"from {copy}" for copy in copies)
            self.connection.execute(f"create view {view} as {union}")
        if self.groups:
            self._check_record_ids()

    def _pass_over(self, file: InputFile, error: InputError) -> None:
        self.passed_over[file.name] = str(error).removesuffix(".")

    def _survey(self, file: InputFile) -> None:
        table = find_table(file)
        layout = recognise(table.header, file)
        if layout in PUBLISHED:
            assert layout is not None
            target = f"register_{len(self.register)}"
            select = partial(register_columns, layout=layout)
            self.doubts[file.name] = copy_rows(self.connection, target, file, table, layout, select)
            self._copies.setdefault("register", []).append(target)
            self.register.append(file.name)
            return
        if table.header not in self.groups:
            columns = sample_columns(self.connection, file, table)
            self.groups[table.header] = Group(guess_roles(columns))
        self.groups[table.header].tables.append((file, table))

    def _note_uses(self, roles: Roles) -> None:
        if roles.columns.keys() & {"area_sqm", "area_sqft"}:
            self.uses[AREA] = Use.NUMBER
        self.uses |= {role: Use.LABEL for role in ("category", *PLACES) if role in roles.columns}
        for column in roles.rest:
            use, name = use_of(column), column_name(column.name)
            if name in _OURS or name in roles.columns:
                continue
            if isinstance(use, Use):
                self.uses.setdefault(name, use)
            else:
                self.left_out[name] = use

    def _copy(self, group: Group) -> None:
        roles = group.roles
        source = Source.model_validate(
            {
                "files": [],
                "columns": roles.columns,
                "constants": roles.constants,
                "values": roles.values,
            }
        )
        for file, table in list(group.tables):
            target = f"deals_{len(self._copies.get('deals', []))}"
            try:
                self.doubts[file.name] = copy_rows(
                    self.connection, target, replace(file, source=source), table, OWN, self._select
                )
                self._copies.setdefault("deals", []).append(target)
            except InputError as error:
                self._pass_over(file, error)
                group.tables.remove((file, table))

    def _select(self, file: Selection) -> dict[str, str]:
        price = file.value("price", Kind.NUMBER)
        sqm, sqft = (file.value(name, Kind.NUMBER).sql for name in ("area_sqm", "area_sqft"))
        # The build reads these whether or not an index uses them, so a doubt in them counts.
        file.value("reported_date", Kind.DATE)
        for name in ("latitude", "longitude"):
            file.value(name, Kind.NUMBER)
        attributes = {
            name: file.value(name, Kind.NUMBER).sql
            if use is Use.NUMBER
            else sql_fold(file.text(name))
            for name, use in self.uses.items()
        }
        return attributes | {
            "date": file.value("date", Kind.DATE).sql,
            "price": price.sql,
            "deal": f"coalesce({sql_fold(file.text('deal'))}, 'sale')",
            "currency": f"upper(coalesce({price.currency}, {file.text('currency')}))",
            "record_id": file.text("record_id"),
            "market": sql_fold(file.text("market")),
            AREA: f"coalesce({sqm}, {sqft} * {SQM_PER_SQFT})",
        }

    def _check_record_ids(self) -> None:
        """Rows with one record_id are merged, so a guessed one must never join different deals."""
        if self.connection.sql(
            "select 1 from deals where record_id is not null "
            "group by record_id having count(distinct (date, price)) > 1 limit 1"
        ).fetchall():
            for group in self.groups.values():
                columns = group.roles.columns
                if column_name(columns.get("record_id", "record_id")) != "record_id":
                    self.left_out[columns.pop("record_id")] = (
                        "it is an id, and different deals share it"
                    )

    def entries(self) -> list[Entry]:
        entries = []
        listed = [(self.register, Roles())] + [
            ([file.name for file, _ in group.tables], group.roles) for group in self.groups.values()
        ]
        for files, roles in listed:
            # A key binds every file of its entry, so a file that needs one gets its own.
            batches = [[name for name in files if not self.doubts[name]]]
            batches += [[name] for name in files if self.doubts[name]]
            entries += [self._entry(batch, roles) for batch in batches if batch]
        return entries

    def _patterns(self, files: list[str]) -> list[str]:
        """`*.csv` where it finds just these files, so that next month's isn't missed in silence."""
        others = [name.lower() for name in (*self.doubts, *self.passed_over) if name not in files]
        patterns = []
        for name in files:
            path = PurePosixPath(name)
            suffix = "".join(path.suffixes[-2 if path.suffix.lower() == ".gz" else -1 :])
            pattern = str(PurePosixPath(glob.escape(str(path.parent)), f"*{suffix}"))
            is_exact = not any(fnmatchcase(other, pattern.lower()) for other in others)
            patterns.append(pattern if is_exact else name)
        return list(dict.fromkeys(patterns))

    def _entry(self, files: list[str], roles: Roles) -> Entry:
        entry = Entry()
        why = None if roles.columns else "Dubai Land Department files, which need no mapping."
        patterns = files if self.doubts[files[0]] else self._patterns(files)
        if len(patterns) == 1:
            entry.set("files", patterns[0], why)
        else:
            entry.set_list("files", patterns, why)
        entry.set_each("columns", roles.columns, roles.notes)
        entry.set_each("constants", roles.constants, roles.notes)
        entry.set_each("values", {name: new for name, new in roles.values.items() if new}, {})
        for doubt in self.doubts[files[0]]:
            entry.comment(f"CHOOSE ONE, and remove its #. {doubt.message}")
            for choice in doubt.choices:
                entry.suggest(doubt.key, choice)
        return entry
