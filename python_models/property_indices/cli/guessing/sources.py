"""Sort a folder's files into the user's own deals, shipped families' input, and the rest."""

import glob
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

import pandas as pd

from property_indices.cli.guessing.columns import NUMBERED, guess_roles
from property_indices.cli.guessing.deals import deal_columns, usable
from property_indices.cli.guessing.draft import Entry
from property_indices.cli.guessing.dubai import register_columns
from property_indices.cli.guessing.keys import find_keys
from property_indices.cli.guessing.roles import Roles
from property_indices.cli.guessing.survey import find_table, survey
from property_indices.common.errors import InputError
from property_indices.common.text import sql_name
from property_indices.definitions.document import Source
from property_indices.loading.context import Load
from property_indices.loading.enrichment import Enrichment
from property_indices.loading.recognition import Opened, Recogniser
from property_indices.loading.records import select
from property_indices.loading.selection import Selection
from property_indices.reading.formats import is_table_file
from property_indices.reading.model import Ambiguity, HeaderNotFound

# Beyond either, the guesses are tested on a sample.
_MOST_ROWS = 400_000
_MOST_CELLS = 8_000_000


@dataclass
class Group:
    """Files with one layout, or else one header, which share their guesses."""

    files: list[Opened] = field(default_factory=list)
    roles: Roles = field(default_factory=Roles)
    tables: list[str] = field(default_factory=list)


@dataclass
class Sources:
    """Reads the files, and makes the view `register` of the Land Department's."""

    load: Load
    groups: list[Group] = field(default_factory=list)
    register: Group = field(default_factory=Group)
    # Why each file is of no use.
    passed_over: dict[str, str] = field(default_factory=dict)
    doubts: dict[str, list[Ambiguity]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    rows: int = 0

    def read(self) -> None:
        recogniser, found = Recogniser(self.load.folder.files), dict[object, Group]()
        for file in self.load.folder.records():
            try:
                try:
                    opened = recogniser.open(file)
                except HeaderNotFound:
                    opened = Opened(file, find_table(file))
                if opened.layout and opened.layout.keys.constants.get("market") == "dubai":
                    self.register.tables.append(self._copy(opened, register_columns))
                    self.register.files.append(opened)
                else:
                    found.setdefault(opened.layout or opened.table.header, Group()).files.append(
                        opened
                    )
            except InputError as error:
                self.passed_over[file.name] = str(error)
        if union := " union all ".join(f"from {table}" for table in self.register.tables):
            self.load.connection.execute(f"create view register as {union}")
        groups = [group for group in found.values() if self._guess(group)]
        has_better = union or not all(group.roles.is_doubtful for group in groups)
        for group in groups:
            files, group.files = group.files, []
            for opened in files:
                try:
                    if has_better and group.roles.is_doubtful:
                        raise InputError(
                            "it has dates and amounts, but nothing that describes a property"
                        )
                    self._add(group, opened)
                except InputError as error:
                    self.passed_over[opened.file.name] = str(error)
        self.groups = [group for group in groups if group.files]

    def _guess(self, group: Group) -> bool:
        try:
            if not group.files[0].layout:
                group.roles = guess_roles(survey(self.load.connection, group.files))
            elif all(select(one, Enrichment(self.load)).has("address") for one in group.files):
                group.roles.offered = NUMBERED
        except InputError as error:
            self.passed_over |= {opened.file.name: str(error) for opened in group.files}
            return False
        return True

    def _add(self, group: Group, opened: Opened) -> None:
        roles, name = group.roles, opened.file.name
        keys = {"columns": roles.columns, "constants": roles.constants, "values": roles.values}
        source = Source.model_validate({"files": [], "derive": roles.derive | roles.offered} | keys)
        described = replace(opened, file=replace(opened.file, source=source))
        table = self._copy(described, lambda file: deal_columns(file, roles))
        [(rows, faults, first)] = self.load.connection.sql(
            f"select count(*), count(fault), arg_min(left(fault, 200), line) from {table}"
        ).fetchall()
        said = f"{faults:,} of {rows:,} rows can't be read ({first})"
        if faults > rows / 2:
            raise InputError(said)
        if faults:
            stop = " The build will stop until you mend them, or raise --max-unreadable."
            is_many = faults > rows * self.load.settings.max_unreadable
            self.warnings.append(f"{name}: {said}.{stop * is_many}")
        self.rows += rows
        group.files.append(opened)
        group.tables.append(table)

    def _copy(self, opened: Opened, columns: Callable[[Selection], Mapping[str, str]]) -> str:
        """After a doubt the file is read one way regardless: its rows only size the index."""
        doubts = self.doubts.setdefault(opened.file.name, [])
        table, connection = f"file_{len(self.doubts)}", self.load.connection
        while True:
            enrichment = Enrichment(self.load)
            selection = select(opened, enrichment)
            wanted = columns(selection).items()
            listed = ", ".join(f"{sql} as {sql_name(name)}" for name, sql in wanted)
            enrichment.write_tables()
            try:
                with selection.read(connection, opened.table) as reading:
                    connection.execute(
                        f"create or replace table {table} as select {listed} from ({reading.sql})"
                    )
                return table
            except Ambiguity as doubt:
                if getattr(opened.file.source, doubt.key):
                    raise
                doubts.append(doubt)
                source = opened.file.source.model_copy(update={doubt.key: doubt.choices[0]})
                opened = replace(opened, file=replace(opened.file, source=source))

    @property
    def scale(self) -> int:
        """The rows that each one of the sample stands for."""
        width = max(len(group.roles.every) for group in self.groups)
        return 1 + self.rows // min(_MOST_ROWS, _MOST_CELLS // max(1, width))

    def usable_rows(self) -> pd.DataFrame:
        """The rows that a build would use, or a sample, with the keys that they bear out."""
        frames, lost = [], Counter[str]()
        for group in self.groups:
            union = " union all by name ".join(f"from {table}" for table in group.tables)
            query = f"from ({union}) where cluster % {self.scale} = 0"
            frames.append(self.load.connection.sql(query).df())
            self.warnings += [] if group.files[0].layout else find_keys(frames[-1], group.roles)
        rows = usable(pd.concat(frames, ignore_index=True), lost)
        said = ", ".join(f"{count * self.scale:,} {why}" for why, count in (+lost).most_common())
        said = (
            f"these are left out: {'about ' * (self.scale > 1)}{said}" if said else "all are usable"
        )
        self.warnings.insert(0, f"Of {self.rows:,} rows, {said}.")
        return rows

    def entries(self) -> list[Entry]:
        entries = []
        for group in (self.register, *self.groups):
            names = [opened.file.name for opened in group.files]
            # A key binds every file of its entry, so a file that needs one gets its own.
            batches = [[name for name in names if not self.doubts[name]]]
            batches += [[name] for name in names if self.doubts[name]]
            entries += [self._entry(batch, group) for batch in batches if batch]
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
            patterns.append(pattern if is_exact and is_table_file(Path(name)) else name)
        return list(dict.fromkeys(patterns))

    def _entry(self, files: list[str], group: Group) -> Entry:
        entry, roles, doubts = Entry(), group.roles, self.doubts[files[0]]
        patterns = files if doubts else self._patterns(files)
        why = "These are in a known layout, and need no mapping." if group.files[0].layout else None
        named = {"files": patterns if patterns[1:] else patterns[0]}
        for table in self.load.folder.databases:
            named = table.source.model_dump(exclude_defaults=True)
        entry.comment(why)
        for key, value in named.items():
            entry.set(key, value)
        entry.set_each("columns", roles.columns, roles.notes)
        notes = {name: note for name, note in roles.notes.items() if name not in roles.columns}
        entry.set_each("constants", roles.constants, notes)
        entry.set_each("values", {name: new for name, new in roles.values.items() if new}, {})
        entry.set_each("derive", roles.derive, notes)
        for doubt in doubts:
            entry.comment(f"CHOOSE ONE, and remove its #. {doubt}")
            for choice in doubt.choices:
                entry.suggest(doubt.key, choice)
        return entry
