"""Copy into a release everything that its figures came from."""

import gzip
import hashlib
import json
import shutil
from pathlib import Path
from typing import Literal

from property_indices.common.errors import InputError
from property_indices.common.resources import project_dir
from property_indices.definitions.catalogue import read_catalogue
from property_indices.loading.folder import NO_SOURCE, InputFolder
from property_indices.publishing.exports import write_parquet
from property_indices.reading.fingerprints import sha256
from property_indices.releases.folder import is_litter
from property_indices.releases.manifest import Input
from property_indices.report.build import Build

# The first bytes of gzip, of a workbook and of Parquet.
_ALREADY_PACKED = (b"\x1f\x8b", b"PK\x03\x04", b"PAR1")


def copy_inputs(build: Build, draft: Path) -> list[Input]:
    settings = build.settings
    inputs = []
    config = settings.config_file
    [publication] = build.rows("select config_sha256 from {loaded_publication}")
    if config:
        stored = _store(config, "indices.yml", "config", draft, "indices.yml", is_packed=False)
        inputs.append(stored)
    elif settings.definitions:
        inputs.append(_store_definitions(settings.definitions, draft))
    if (inputs[0].sha256 if inputs else None) != publication["config_sha256"]:
        raise _changed(str(config or "indices.yml"))

    logged = build.rows("select file, sha256 from {stg_input__files}")
    read = {row["file"]: row["sha256"] for row in logged}
    read.pop(settings.records_table, None)
    if settings.records_model:
        read.pop(settings.records_model, None)
        inputs.append(_store_host_records(build, settings.records_model, draft))
    files = {file.name: file for file in InputFolder(settings, read_catalogue(settings)).files}
    if gone := sorted(read.keys() - files.keys()):
        raise _changed(gone[0])
    for name, file in files.items():
        # `sources:` must find the files that it names, even those that no index reads.
        if name in read or file.source is not NO_SOURCE:
            with file.path.open("rb") as stream:
                is_plain = not stream.read(4).startswith(_ALREADY_PACKED)
            is_packed = is_plain and f"{name}.gz" not in files
            place = f"input/{name}.gz" if is_packed else file.kept_as
            inputs.append(_store(file.path, name, "data", draft, place, is_packed=is_packed))
            if inputs[-1].sha256 != read.get(name, inputs[-1].sha256):
                raise _changed(name)
    return inputs


def changed_input(build: Build) -> str | None:
    """The name of a file that has changed, come or gone since the input was loaded, if any has."""
    [loaded] = build.rows(
        "select table_files, config_sha256 from {loaded_settings}, {loaded_publication}"
    )
    config = build.settings.config_file
    if not build.settings.definitions and (config and sha256(config)) != loaded["config_sha256"]:
        return str(config or "indices.yml")
    folder = InputFolder(build.settings, read_catalogue(build.settings))
    files = {file.name: file for file in folder.files}
    tables = {name for name, file in files.items() if file.is_table}
    if others := tables.symmetric_difference(loaded["table_files"]):
        return min(others)
    for row in build.rows("select file, sha256 from {stg_input__files} order by file"):
        name = row["file"]
        if name != build.settings.records_name and (
            name not in files or sha256(files[name].path) != row["sha256"]
        ):
            return str(name)
    return None


def copy_rules(build: Build, draft: Path) -> None:
    """The seeds, the shipped layouts, and every definition with its defaults filled in."""
    for name, paths in (
        ("seeds", (project_dir() / "seeds").rglob("*.csv")),
        ("layouts", (project_dir() / "definitions" / "layouts").iterdir()),
    ):
        (draft / name).mkdir()
        for path in paths:
            if not is_litter(path.name):
                shutil.copyfile(path, draft / name / path.name)
    rows = build.rows(
        "select family, is_requested, definition from {loaded_indices} order by index_key"
    )
    indices = [row | {"definition": json.loads(row["definition"])} for row in rows]
    text = json.dumps({"indices": indices}, indent=2, ensure_ascii=False)
    (draft / "definitions.json").write_text(text + "\n", "utf-8")


def _store(
    source: Path,
    name: str,
    role: Literal["data", "config"],
    draft: Path,
    place: str,
    *,
    is_packed: bool,
) -> Input:
    """Copy a file, hashing the very bytes that are copied."""
    (draft / place).parent.mkdir(parents=True, exist_ok=True)
    digest = hashlib.sha256()
    with (
        source.open("rb") as original,
        (draft / place).open("xb") as file,
        # With no name and no time in the header, equal files pack to equal bytes.
        gzip.GzipFile("", "wb", 3, file, mtime=0) if is_packed else file as copy,
    ):
        while chunk := original.read(1 << 20):
            digest.update(chunk)
            copy.write(chunk)
    return Input(
        file=name, role=role, sha256=digest.hexdigest(), stored_as=place, is_packed=is_packed
    )


def _store_definitions(text: str, draft: Path) -> Input:
    """The var `definitions` is kept as the file that it stands for."""
    path = draft / "indices.yml"
    path.write_bytes(text.encode())
    return Input(
        file=path.name, role="config", sha256=sha256(path), stored_as=path.name, is_packed=False
    )


def _store_host_records(build: Build, model: str, draft: Path) -> Input:
    """A model has no bytes of its own, so its rows are written out as they were for the reader."""
    path = draft / "host_records.parquet"
    write_parquet(build.connection, f"select * from {build.relations['stg_host__records']}", path)
    return Input(
        file=model, role="host_records", sha256=sha256(path), stored_as=path.name, is_packed=False
    )


def _changed(name: str) -> InputError:
    return InputError(
        f"{name} changed while the build ran, so the release would not hold the input of its "
        "figures. Nothing was published. Build again."
    )
