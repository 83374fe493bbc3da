"""Find the input files under `data_dir`, and the `sources:` entry that describes each."""

import os
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path

from property_indices.common.errors import InputError
from property_indices.common.text import fold
from property_indices.definitions.catalogue import Catalogue
from property_indices.definitions.document import Source
from property_indices.definitions.settings import Settings
from property_indices.reading import ReadOptions, is_table_file

RESERVED_FOLDERS = ("panel", "appraisals", "reference")

NO_SOURCE = Source(files=[])


@dataclass(frozen=True)
class InputFile:
    path: Path
    # The path below `data_dir`, as every table and message gives it.
    name: str
    source: Source = NO_SOURCE

    @property
    def folder(self) -> str | None:
        """The reserved folder that the file is in, if any."""
        return _reserved_folder(self.name)

    @property
    def stem(self) -> str:
        return fold(Path(self.path.name.lower().removesuffix(".gz")).stem)

    @property
    def options(self) -> ReadOptions:
        source = self.source
        return ReadOptions(source.encoding, source.sheet, source.date_format, source.decimal)


class InputFolder:
    def __init__(self, settings: Settings, catalogue: Catalogue) -> None:
        self.root = settings.input_dir
        self._output_dir = settings.output_dir.resolve()
        self._catalogue = catalogue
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
        patterns = [pattern for source in self._catalogue.sources for pattern in source.files]
        if any(_reserved_folder(pattern) is None for pattern in patterns):
            return [file for file in files if file.source is not NO_SOURCE]
        return [file for file in files if is_table_file(file.path)]

    def tables_in(self, folder: str) -> list[InputFile]:
        return [file for file in self.files if file.folder == folder and is_table_file(file.path)]

    def reference(self, name: str, suffixes: tuple[str, ...] = ()) -> InputFile | None:
        """The file `reference/NAME`: a table in any format, or else one with a given suffix."""
        found = [
            file
            for file in self.files
            if file.folder == "reference"
            and file.stem == fold(name)
            and (file.path.suffix.lower() in suffixes if suffixes else is_table_file(file.path))
        ]
        if found[1:]:
            raise InputError(f"{found[0].name} and {found[1].name} are one table. Keep one.")
        return found[0] if found else None

    @cached_property
    def files(self) -> list[InputFile]:
        paths = self._walk(self.root) if self.root else {}
        sources: dict[str, Source] = {}
        for source in self._catalogue.sources:
            for pattern in source.files:
                for name in self._named_by(pattern, paths):
                    if sources.setdefault(name, source) is not source:
                        raise InputError(
                            f"{self._catalogue.file}: two entries under sources name {name}. "
                            "Narrow one of their patterns."
                        )
        return [InputFile(paths[name], name, sources.get(name, NO_SOURCE)) for name in paths]

    def _walk(self, root: Path) -> dict[str, Path]:
        """Every file but hidden ones, Excel's lock files and our own output."""
        paths: dict[str, Path] = {}
        seen = {self._output_dir}
        for parent, folders, names in os.walk(root, onerror=_cannot_list, followlinks=True):
            real = Path(parent).resolve()
            if real in seen or (Path(parent) != root and "indices.duckdb" in names):
                folders.clear()
                continue
            seen.add(real)
            folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
            for name in names:
                if not name.startswith((".", "~$")):
                    path = Path(parent, name)
                    paths[path.relative_to(root).as_posix()] = path
        return dict(sorted(paths.items()))

    def _named_by(self, pattern: str, paths: dict[str, Path]) -> list[str]:
        pattern = pattern.replace("\\", "/").removeprefix("./").rstrip("/")
        if pattern in paths:
            return [pattern]
        is_folder = any(name.startswith(f"{pattern}/") for name in paths)
        parts = (pattern.lower() + ("/**" if is_folder else "")).split("/")
        # A wide pattern such as **/*.csv is for records: it doesn't reach the reserved folders.
        names = [
            name
            for name, path in paths.items()
            if _matches(name.lower().split("/"), parts)
            and _reserved_folder(name) == _reserved_folder(f"{pattern}/")
            and (is_table_file(path) or not parts[-1].endswith("*"))
        ]
        if not names:
            there = ", ".join(list(paths)[:8]) or "nothing"
            raise InputError(
                f"{self._catalogue.file}: sources: no file matches '{pattern}'. Patterns are "
                f"relative to data_dir ({self.root}), which holds {there}."
            )
        return names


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
    raise InputError(f"{error.filename}: {error.strerror}. Make the folder readable.")
