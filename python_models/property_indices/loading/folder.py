"""Find the input files under `data_dir`, and the `sources:` entry that describes each."""

import os
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cached_property
from itertools import zip_longest
from pathlib import Path

from property_indices.common.errors import InputError
from property_indices.common.text import fold
from property_indices.definitions.catalogue import Catalogue
from property_indices.definitions.document import Source
from property_indices.definitions.parts import spellings
from property_indices.definitions.settings import Settings
from property_indices.loading.database_tables import FETCHED, KEPT, DatabaseTable, database_tables
from property_indices.reading.archives import Member, is_zip_name, members
from property_indices.reading.content import chunks
from property_indices.reading.formats import is_table_file
from property_indices.reading.lake_tables import DELTA, SNAPSHOT, LakeTable, kind_of, loose_files
from property_indices.reading.model import ReadOptions
from property_indices.reading.partitions import partitions_of

RESERVED_FOLDERS = ("panel", "appraisals", "reference")

NO_SOURCE = Source(files=[])

# What systems and programs leave beside files, and the folder's own description.
_LITTER = ("thumbs.db", "desktop.ini", "_success", "_metadata", "_common_metadata", "readme.md")
_MOST_NAMES = 200

Place = Path | Member | LakeTable | DatabaseTable


@dataclass(frozen=True)
class InputFile:
    place: Place
    # The path below `data_dir`, as every table and message gives it.
    name: str
    source: Source = NO_SOURCE
    # How its layout writes dates and numbers: whether the day is first, and the decimal mark.
    usual: tuple[bool | None, str | None] = (None, None)

    @property
    def path(self) -> Path:
        """Where to read it. An archive's member, or a Delta table, is unpacked by asking."""
        return self.place if isinstance(self.place, Path) else self.place.path

    @property
    def kept_as(self) -> str:
        """Where a release keeps it."""
        if isinstance(self.place, DatabaseTable):
            return f"{KEPT}/{self.path.name}"
        return f"input/{self.name}" + f"/{SNAPSHOT}" * isinstance(self.place, LakeTable)

    @property
    def is_table(self) -> bool:
        return isinstance(self.place, LakeTable | DatabaseTable) or is_table_file(Path(self.name))

    @property
    def is_known_kind(self) -> bool:
        return self.is_table or self.name.lower().endswith((".geojson", ".json"))

    @property
    def is_member(self) -> bool:
        """Judged by name, since a release keeps an archive as a folder of its members."""
        return any(map(is_zip_name, self.name.split("/")[:-1]))

    @property
    def may_be_other(self) -> bool:
        """Whether it is of a kind that often lies among input without being any."""
        is_rare = self.name.lower().endswith((".xlsb", ".ods")) and not self.source.connection
        return self.is_member or is_rare

    @property
    def folder(self) -> str | None:
        """The reserved folder that the file is in, if any."""
        return _reserved_folder(self.kept_as.partition("/")[2])

    @property
    def stem(self) -> str:
        return fold(Path(self.name.lower().removesuffix(".gz")).stem)

    @property
    def options(self) -> ReadOptions:
        source = self.source
        return ReadOptions(
            source.encoding,
            source.sheet,
            source.date_format,
            source.decimal,
            *self.usual,
            time_zone=source.time_zone,
            header=tuple(source.header),
            only_rows=tuple(
                (
                    source.columns.get(name, name),
                    frozenset(text for value in values for text in spellings(value)),
                )
                for name, values in source.only_rows.items()
            ),
        )


class InputFolder:
    def __init__(
        self, settings: Settings, catalogue: Catalogue, scratch: Path | None = None
    ) -> None:
        """`scratch` takes the place of the output folder, for the rows from databases."""
        self.fetched = settings.databases_from or (scratch or settings.output_dir) / FETCHED
        self.databases = database_tables(catalogue, self.fetched)
        # Real records must not meet the sample's reference tables.
        self.root = settings.data_dir if self.databases else settings.input_dir
        self._output_dir = settings.output_dir.resolve()
        self._catalogue, self._settings = catalogue, settings
        # Why a file is not read, where the reason is its own.
        self._reasons: dict[str, str] = {}
        # Damaged archives, and parts of tables. One stops the build only if it was to be read.
        self._faults: dict[str, InputError] = {}
        if self.root and not self.root.is_dir():
            raise InputError(
                f"{self.root}: there is no such folder. Set the var data_dir to the folder that "
                "holds your files."
            )
        if self.root and self.root.resolve() == self._output_dir:
            raise InputError(
                f"{self.root} is both data_dir and output_dir, and a build never writes among "
                "its input. Set output_dir to another folder."
            )

    def records(self) -> list[InputFile]:
        """The files of records: those that `sources:` names, or else every table."""
        files = [file for file in self.files if file.folder is None]
        if self._names_records:
            files = [file for file in files if file.source is not NO_SOURCE]
        else:
            files = [file for file in files if file.is_table or file.name in self._faults]
        for file in files:
            inner = file.name.lower().rpartition(".zip/")[2].split("/")[:-1]
            if file.is_member and set(inner) & set(RESERVED_FOLDERS):
                self.pass_over(file, "its folder counts only at the top of data_dir. Unpack it")
        return self._each_once(files)

    def tables_in(self, folder: str) -> list[InputFile]:
        files = (file for file in self.files if file.folder == folder)
        return self._each_once(file for file in files if file.is_table or file.name in self._faults)

    def reference(self, name: str, suffixes: tuple[str, ...] = ()) -> InputFile | None:
        """The file `reference/NAME`: a table in any format, or else one with a given suffix."""
        found = self._each_once(
            file
            for file in self.files
            if file.folder == "reference"
            and file.stem == fold(name)
            and (file.name.lower().endswith(suffixes) if suffixes else file.is_table)
        )
        if usual := [file for file in found if not file.may_be_other]:
            for file in found:
                if file.may_be_other:
                    self.pass_over(file, f"{usual[0].name} is the table of that name")
            found = usual
        if found[1:]:
            raise InputError(f"{found[0].name} and {found[1].name} are one table. Keep one.")
        return found[0] if found else None

    def host_file(self, path: Path, model: str) -> InputFile:
        """A copy of the host project's model, with the `sources:` entry that names the model."""
        named = (source for source in self._catalogue.sources if model in source.files)
        return InputFile(path, model, next(named, NO_SOURCE))

    def pass_over(self, file: InputFile, reason: str) -> None:
        """Leave a file out from here on. `unread` gives the reason."""
        self._reasons[file.name] = reason.removesuffix(".")

    def refuse(self, file: InputFile, fault: InputError) -> None:
        """Stop for a file that holds no input, or pass it over if its kind often holds none."""
        if not file.may_be_other:
            raise fault from None
        # The lines after the second are an example of `sources:`.
        lines = str(fault).removeprefix(f"{file.name}: ").splitlines()
        self.pass_over(file, " ".join(lines[:2]))

    def unread(self, read: Container[str]) -> list[str]:
        """Sentences that name every file that is not among those read, and say why."""
        # SQLite's address is a file, which may lie among the input.
        addresses = (os.environ.get(str(one.source.connection)) for one in self.databases)
        known = [Path(one) for one in (self._settings.config_file, *addresses) if one]
        by_reason: dict[str, list[str]] = {}
        for file in self.files:
            is_known = isinstance(file.place, Path) and any(_same(file.path, one) for one in known)
            if not (file.name in read or is_known or Path(file.name).name.lower() in _LITTER):
                by_reason.setdefault(self._why_unread(file), []).append(file.name)
        if self._hidden:
            by_reason["a name that begins with a dot hides a file"] = self._hidden
        return [
            f"{', '.join(names[:_MOST_NAMES])}"
            + (f" and {len(names) - _MOST_NAMES} more" if names[_MOST_NAMES:] else "")
            + f" {'were' if names[1:] else 'was'} not read: {reason}."
            for reason, names in by_reason.items()
        ]

    def namesakes(self, read: Container[str]) -> list[str]:
        """An archive or a workbook may hold an earlier state of the file beside it."""
        files = [file for file in self.files if file.name in read]
        usual = {(file.folder, file.stem): file for file in files if not file.may_be_other}
        return [
            f"{file.name} and {other.name} were both read. If they hold the same deals, remove one."
            for file in files
            if file.may_be_other and (other := usual.get((file.folder, file.stem)))
        ]

    def _why_unread(self, file: InputFile) -> str:
        if file.name in self._reasons:
            return self._reasons[file.name]
        if isinstance(file.place, Path) and not file.place.exists():
            return "the link leads nowhere. Mend it, or remove it"
        if file.name in self._faults:
            return str(self._faults[file.name]).removesuffix(".")
        if file.folder:
            return "no index of this build uses a table of that name"
        if file.name.lower().endswith((".yml", ".yaml")):
            return "a build has one file of definitions, which the var config (--config) may name"
        if file.is_table:
            return "no pattern under `sources:` matches. Add one, if there are deals to read"
        return (
            "only CSV and other text, Excel, OpenDocument, Parquet and zip files are. Save any "
            "deals as one of those, or name a text file under `sources:`"
        )

    def _each_once(self, files: Iterable[InputFile]) -> list[InputFile]:
        """Without those passed over. An archive is often left beside what was unpacked from it."""
        wanted = [file for file in files if file.name not in self._reasons]
        for file in wanted:
            if file.name in self._faults:
                raise self._faults[file.name]
        if any(file.is_member for file in wanted):
            alike: dict[object, list[InputFile]] = {}
            for file in sorted(wanted, key=lambda file: file.is_member):
                # The same bytes are other deals where folders such as `city=Cork/` say so.
                start = hash(next(chunks(file.path, file.name), b""))
                others = alike.setdefault((start, *partitions_of(file.name, ()).items()), [])
                twins = (other for other in others if file.is_member and _is_copy(file, other))
                if twin := next(twins, None):
                    self.pass_over(file, f"it is a copy of {twin.name}, which counts once")
                else:
                    others.append(file)
        return [file for file in wanted if file.name not in self._reasons]

    @property
    def _patterns(self) -> list[tuple[str, Source]]:
        return [
            (pattern, source)
            for source in self._catalogue.sources
            for pattern in source.files
            if pattern != self._settings.records_name
        ]

    @property
    def _names_records(self) -> bool:
        joined = {join.file for join in self._catalogue.joins}
        patterns = {pattern for pattern, _ in self._patterns} - joined
        return bool(self.databases) or any(_reserved_folder(one) is None for one in patterns)

    @cached_property
    def files(self) -> list[InputFile]:
        """Every file, with an archive's members in its place, and then the databases' tables."""
        places = {name: place for name, place in self._places.items() if not _is_hidden(name)}
        sources: dict[str, Source] = {}
        for pattern, source in self._patterns:
            for name in self._named_by(pattern, places):
                if sources.setdefault(name, source) is not source:
                    raise InputError(
                        f"{self._catalogue.file}: two entries under sources name {name}. "
                        "Narrow one of their patterns."
                    )
        return [
            InputFile(place, name, sources.get(name, NO_SOURCE)) for name, place in places.items()
        ] + [InputFile(table, table.name, table.source) for table in self.databases]

    @property
    def _hidden(self) -> list[str]:
        """Hidden tables, but not the lock files and resource forks that are named after tables."""
        return [
            name
            for name in self._places
            if _is_hidden(name) and is_table_file(Path(name))
            if not any(part.startswith(("._", ".~", "~$", "__MACOSX")) for part in name.split("/"))
        ]

    @cached_property
    def _places(self) -> dict[str, Place]:
        paths, tables = self._walk(self.root) if self.root else ({}, [])
        places: dict[str, Place] = {table.name: table for table in tables}
        for name, path in paths.items():
            inside = None
            if path.exists() and not path.is_file():
                self._reasons[name] = "it is not an ordinary file"
            elif is_zip_name(name) and not _is_hidden(name):
                try:
                    inside = members(path, name)
                except InputError as error:
                    self._faults[name] = error
            places |= {member.name: member for member in inside or ()}
            if not inside:
                places[name] = path
        packed = (name for name, place in places.items() if isinstance(place, Member))
        self._faults |= loose_files(paths, packed)
        return dict(sorted(places.items()))

    def _walk(self, root: Path) -> tuple[dict[str, Path], list[LakeTable]]:
        """Every file but those in hidden folders, our own output and folders that are tables."""
        paths: dict[str, Path] = {}
        tables = []
        seen = {self._output_dir}
        for parent, folders, names in os.walk(root, onerror=_cannot_list, followlinks=True):
            real = Path(parent).resolve()
            if real in seen or (Path(parent) != root and "indices.duckdb" in names):
                folders.clear()
                continue
            seen.add(real)
            kind = kind_of(real) if folders else None
            if Path(parent) != root and (kind or names == [SNAPSHOT]):
                name = _as_text(Path(parent).relative_to(root).as_posix())
                tables.append(LakeTable(real, name, kind))
                folders.clear()
                continue
            folders[:] = sorted(name for name in folders if not _is_hidden(name))
            for name in names:
                path = Path(parent, name)
                paths[_as_text(path.relative_to(root).as_posix())] = path
        return paths, tables

    def _named_by(self, pattern: str, places: Mapping[str, Place]) -> list[str]:
        pattern = pattern.replace("\\", "/").removeprefix("./").rstrip("/")
        if pattern in places:
            return [pattern]
        is_folder = any(name.startswith(f"{pattern}/") for name in places)
        parts = (pattern.lower() + ("/**" if is_folder else "")).split("/")

        def is_named(name: str) -> bool:
            steps = name.lower().split("/")
            if isinstance(place := places[name], LakeTable):
                return self._names_whole(pattern, parts, place)
            is_table = is_table_file(Path(name))
            if _matches(steps, parts):
                return is_table or name in self._faults or not parts[-1].endswith("*")
            # A pattern that names an archive names the tables in it.
            archives = (at for at, step in enumerate(steps[:-1], 1) if is_zip_name(step))
            return is_table and any(_matches(steps[:at], parts) for at in archives)

        # A wide pattern such as **/*.csv is for records: it doesn't reach the reserved folders.
        folder = _reserved_folder(f"{pattern}/")
        names = [name for name in places if _reserved_folder(name) == folder and is_named(name)]
        if not names:
            there = ", ".join(list(places)[:8]) or "nothing"
            raise InputError(
                f"{self._catalogue.file}: sources: no file matches '{pattern}'. Patterns are "
                f"relative to data_dir ({self.root}), which holds {there}."
            )
        return names

    def _names_whole(self, pattern: str, parts: list[str], table: LakeTable) -> bool:
        steps = table.name.lower().split("/")
        if _matches(steps, parts):
            return True
        if parts[-1] in ("*", "*.parquet") and _matches(steps, parts[:-1]):
            return True
        if any(_matches(name.lower().split("/"), parts) for name in table.parts()):
            if table.kind != DELTA:
                return True  # It is refused when it is read.
            raise InputError(
                f"{self._catalogue.file}: sources: '{pattern}' picks files from {table.name}, "
                "which is a Delta table: they may hold rows that were changed or deleted. Write "
                f"`files: {table.name}`, and choose rows with `only_rows` or `where`."
            )
        return False


def _is_hidden(name: str) -> bool:
    return any(part.startswith((".", "~$", "__MACOSX")) for part in name.split("/"))


def _as_text(name: str) -> str:
    """A name that any table can hold. A byte that is not UTF-8 is written as in a URL: `%E9`."""
    return "".join(f"%{ord(c) - 0xDC00:02X}" if "\udc80" <= c <= "\udcff" else c for c in name)


def _same(one: Path, other: Path) -> bool:
    return one.name == other.name and one.resolve() == other.resolve()


def _is_copy(one: InputFile, other: InputFile) -> bool:
    pairs = zip_longest(chunks(one.path, one.name), chunks(other.path, other.name))
    return all(ours == theirs for ours, theirs in pairs)


def _reserved_folder(name: str) -> str | None:
    top, slash, _ = name.replace("\\", "/").removeprefix("./").lower().partition("/")
    return top if slash and top in RESERVED_FOLDERS else None


def _matches(parts: list[str], pattern: list[str]) -> bool:
    """Glob matching in which `*` stays within one folder and `**` spans any number."""
    if not pattern:
        return not parts
    if pattern[0] == "**":
        return any(_matches(parts[skip:], pattern[1:]) for skip in range(len(parts) + 1))
    return bool(parts) and fnmatchcase(parts[0], pattern[0]) and _matches(parts[1:], pattern[1:])


def _cannot_list(error: OSError) -> None:
    raise InputError(f"{_as_text(error.filename)}: {error.strerror}. Make the folder readable.")
