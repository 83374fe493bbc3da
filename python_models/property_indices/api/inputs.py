"""Turn what `build` is given into an input folder, so that it is read like any other."""

import os
import shutil
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from pathlib import Path
from typing import Any, Protocol

from property_indices.api.frames import as_arrow
from property_indices.common.errors import InputError
from property_indices.reading.documents import Written, read_yaml, write_yaml

# What the audit and the messages call a data frame.
FRAME_FILE = "data.parquet"


class Frame(Protocol):
    """A data frame of pandas or Polars, an Arrow table, or any other with Arrow's interface."""

    @property
    def columns(self) -> Any: ...


Definitions = Mapping[str, Any] | str | os.PathLike[str]
Data = Frame | str | os.PathLike[str]


def prepare_input(
    data: Data, definitions: Definitions | None, reference: Mapping[str, Data], scratch: Path
) -> tuple[Path, Path | None]:
    """The folder of input, and the file of definitions unless it is that folder's own."""
    config = _existing(definitions) if isinstance(definitions, str | os.PathLike) else None
    if isinstance(data, str | os.PathLike) and _existing(data).is_dir():
        if reference:
            raise InputError(f"{data} is a folder, so put the reference tables in its reference/.")
        if definitions is not None and config is None:
            config = write_yaml(scratch / "definitions", _plain(definitions))
        return _existing(data), config

    folder = scratch / "data"
    (folder / "reference").mkdir(parents=True)
    name = _place(data, folder, None, "data")
    placed = {}
    for table, rows in reference.items():
        if Path(table).name != table:
            raise InputError(f"reference: '{table}' is no name for a table. Give one, as holdings.")
        stem = table.partition(".")[0]
        placed[stem] = _place(rows, folder / "reference", stem, f"reference['{table}']")
    if config:
        definitions = read_yaml(config, str(config))  # type: ignore[assignment]
    if definitions is None:
        return folder, None
    document = _for_one_file(_plain(definitions), name)
    joins = document.get("joins") if isinstance(document, dict) else None
    for join in joins if isinstance(joins, list) else [joins]:
        # A join names a file, whose ending is ours to choose.
        stem = Path(str(join.get("file"))).name.partition(".")[0] if isinstance(join, dict) else ""
        if stem in placed and isinstance(join, dict):
            join["file"] = f"reference/{placed[stem]}"
    return folder, write_yaml(scratch / "definitions", document)


def _existing(given: str | os.PathLike[str]) -> Path:
    path = Path(given).expanduser()
    if not os.path.exists(path):  # noqa: PTH110 (pathlib raises on a text too long for a name)
        raise InputError(f"{given}: there is no such file or folder. Check the path.")
    return path


def _place(data: Data, folder: Path, stem: str | None, argument: str) -> str:
    """Put a file or a frame into `folder`, and return its name there."""
    if isinstance(data, str | os.PathLike):
        path = _existing(data)
        suffix = "".join(path.suffixes[-2 if path.suffix.lower() == ".gz" else -1 :])
        name = stem + suffix if stem else path.name
        try:
            (folder / name).symlink_to(path.resolve())
        except OSError:
            shutil.copyfile(path, folder / name)
        return name
    import pyarrow.parquet as pq

    name = f"{stem}.parquet" if stem else FRAME_FILE
    pq.write_table(as_arrow(data, argument), folder / name)
    return name


def _for_one_file(document: Any, name: str) -> Any:
    """The one `sources:` entry describes the one file, whatever its `files` says."""
    sources = document.get("sources") if isinstance(document, dict) else None
    listed = [sources] if isinstance(sources, dict) else sources
    if not (listed and isinstance(listed, list) and isinstance(listed[0], dict)):
        return document
    if listed[1:]:
        raise InputError(
            f"definitions: sources has {len(listed)} entries, but data is one table. Keep the one "
            "that describes it, or give a folder as data."
        )
    return document | {"sources": [listed[0] | {"files": name}]}


def _plain(value: Any) -> Any:
    """Tuples, dates, paths and NumPy's numbers, as YAML would hold them."""
    if isinstance(value, Mapping):
        return {_plain(key): _plain(item) for key, item in value.items()}
    if isinstance(value, datetime):
        value = value.date()
    if hasattr(value, "tolist"):
        value = value.tolist()
    # A number that was read from a file keeps its spelling, which `1.10` as a label needs.
    if value is None or isinstance(value, Written) or type(value) in (bool, int, float):
        return value
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | date):
        return [_plain(item) for item in (sorted(value) if isinstance(value, set) else value)]
    return str(value)
