"""Build a release again in a scratch folder: today's code on the release's input and rules."""

import csv
import gzip
import io
import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from property_indices.common.errors import InputError
from property_indices.common.resources import project_dir
from property_indices.reading.documents import read_yaml, write_yaml
from property_indices.reading.fingerprints import sha256
from property_indices.releases.folder import Release, is_litter, release_path

_PROJECT = ("dbt_project.yml", "profiles.yml", "models", "macros", "seeds", "tests/gates")
# This seed names the branches of today's SQL. It is code, not a publisher's choice.
_ENGINE_SEEDS = ("exclusion_rules.csv",)
_HOST_MODEL = "replayed_host_records"
_DESTINATIONS = {"config": "indices.yml", "host_records": "host_records.parquet"}


class NotRebuiltError(InputError):
    """Today's code stops on what the release was built from."""


def replay(
    release: Release, earlier: Sequence[Release], work: Path, remote: Mapping[str, str]
) -> Path:
    """Run `dbt build` in the empty folder `work`, and return the warehouse.

    `remote` has the vars for Spark, if the release needs it.
    """
    _copy_project(work)
    _restore_seeds(release, work)
    _restore_layouts(release, work)
    _restore_input(release, work)
    _restore_definitions(release, work)
    for one in earlier:
        _link(one.path, release_path(work / "output", one.as_of))
    variables = {
        "data_dir": "input",
        "config": "indices.yml",
        "definitions": None,
        "methods": sorted({entry["definition"]["method"] for entry in release.entries}),
        "as_of": str(release.as_of),
        "max_unreadable": release.manifest.max_unreadable,
        "bases_from": str(release.path.resolve()),
        "databases_from": "databases",
        # Only the releases that it is linked to are needed.
        "forget_releases": [
            str(one.manifest.previous.as_of) for one in earlier if one.manifest.previous
        ],
        # Whatever the installed dbt_project.yml sets, a replay touches nothing outside `work`.
        **{"output_dir": "output", "publish": False, "records_model": None},
        **{"spark": None, "records_table": None, **remote},
        # No earlier value bound these, though they stand in releases that bound others.
        "restate": {
            index_id: f"Not linked on {release.as_of}"
            for one in earlier
            for index_id in one.manifest.indices
            if index_id in release.manifest.indices and index_id not in release.manifest.linked_to
        },
    }
    if (work / _DESTINATIONS["host_records"]).exists():
        query = f"select * from read_parquet('{_DESTINATIONS['host_records']}')\n"
        (work / "models" / "staging" / f"{_HOST_MODEL}.sql").write_text(query)
        variables["records_model"] = _HOST_MODEL
    _build(work, variables)
    return work / "output" / "indices.duckdb"


def _copy_project(work: Path) -> None:
    """The library goes too, since it finds seeds and shipped definitions from where it lies."""
    sources = {name: project_dir() / name for name in _PROJECT}
    sources["python_models/property_indices"] = library = Path(__file__).resolve().parents[1]
    for name, source in sources.items():
        # File by file, so that an installation's read-only modes stay behind.
        for path in source.rglob("*") if source.is_dir() else [source]:
            is_packaged_project = source == library and path.is_relative_to(library / "project")
            if (
                path.is_file()
                and "__pycache__" not in path.parts
                and not (is_packaged_project or is_litter(path.name))
            ):
                copy = work / name / path.relative_to(source)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, copy)


def _restore_seeds(release: Release, work: Path) -> None:
    """Each seed gets the release's rows. A column that it has gained since is blank."""
    todays = {path.name: path for path in (work / "seeds").rglob("*.csv")}
    for name in release.manifest.files:
        if not name.startswith("seeds/") or is_litter(name) or Path(name).name in _ENGINE_SEEDS:
            continue
        path = todays.get(Path(name).name, work / "seeds" / Path(name).name)
        released = csv.DictReader(io.StringIO(release.read(name).decode("utf-8-sig"), newline=""))
        columns = list(released.fieldnames or ())
        if path.exists():
            columns += next(csv.reader(path.read_text("utf-8-sig").splitlines()))
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys(columns)), lineterminator="\n")
            writer.writeheader()
            writer.writerows(released)


def _restore_layouts(release: Release, work: Path) -> None:
    """A release that is too old to hold the shipped layouts gets today's."""
    kept = {
        Path(name).name: release.read(name)
        for name in release.manifest.files
        if name.startswith("layouts/")
    }
    todays = (project_dir() / "definitions" / "layouts").iterdir()
    (folder := work / "definitions" / "layouts").mkdir(parents=True)
    for name, content in (kept or {path.name: path.read_bytes() for path in todays}).items():
        (folder / name).write_bytes(content)


def _restore_input(release: Release, work: Path) -> None:
    (work / "input").mkdir()
    for item in release.manifest.inputs:
        stored = release.path / item.stored_as
        place = item.stored_as.removesuffix(".gz") if item.is_packed else item.stored_as
        path = work / _DESTINATIONS.get(item.role, place)
        path.parent.mkdir(parents=True, exist_ok=True)
        with (
            gzip.open(stored) if item.is_packed else stored.open("rb") as source,
            path.open("wb") as copy,
        ):
            shutil.copyfileobj(source, copy)
        if sha256(path) != item.sha256:
            raise InputError(f"{stored} is not the {item.file} that the build read.")


def _restore_definitions(release: Release, work: Path) -> None:
    """Write out every key as it was resolved, so that no later default or family can differ."""
    config = work / _DESTINATIONS["config"]
    written = read_yaml(config, config.name) if config.exists() else None
    families: dict[str, list[dict[str, Any]]] = {}
    requested = []
    for entry in release.entries:
        keys = entry["definition"]
        if entry["family"]:
            families.setdefault(Path(entry["family"]).name, []).append(keys)
        if entry["is_requested"]:
            requested.append({"id": keys["id"]} if entry["family"] else keys)
    for family, indices in families.items():
        write_yaml(work / "definitions" / f"{family}.yml", {"indices": indices})
    document = written if isinstance(written, dict) else {}
    hosts = [item.file for item in release.manifest.inputs if item.role == "host_records"]
    replayed = _HOST_MODEL
    if release.manifest.records_table:
        hosts, replayed = [release.manifest.records_table], release.manifest.snapshots["input"].path
    sources = document.get("sources") or []
    for source in sources if isinstance(sources, list) else [sources]:
        if isinstance(source.get("files"), list):
            source["files"] = [replayed if one in hosts else one for one in source["files"]]
        elif source.get("files") in hosts:
            source["files"] = replayed
    write_yaml(config, document | {"publish_to": None, "include": [], "indices": requested})


def _link(release: Path, place: Path) -> None:
    place.parent.mkdir(parents=True, exist_ok=True)
    try:
        place.symlink_to(release.resolve(), target_is_directory=True)
    except OSError:
        shutil.copytree(release, place)


def _build(work: Path, variables: dict[str, Any]) -> None:
    # DBT_ variables could point dbt at another project, or at a part of this one.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("DBT_")}
    paths = [str(work / "python_models"), *filter(None, [os.environ.get("PYTHONPATH")])]
    command = [sys.executable, "-c", "from dbt.cli.main import cli; cli()", "build"]
    command += ["--no-use-colors", "--no-write-json", "--vars", json.dumps(variables)]
    # Warnings change no figure, and the release has its report.
    command += ["--exclude", "path:tests/gates/warnings"]
    # Nothing reads the audit, which would be left behind on a cluster.
    command += ["tag:rows,tag:mart"] if variables["spark"] else []
    done = subprocess.run(
        command,
        cwd=work,
        env=environment | {"PYTHONPATH": os.pathsep.join(paths)},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        lines = [re.sub(r"^[\d:]{8}\s*", "", line) for line in done.stdout.splitlines()]
        told = [line for line in lines if line and not re.match(r"\d+ of \d+ ", line)]
        raise NotRebuiltError(
            "The figures can't be recomputed. dbt said:\n" + "\n".join(told[-20:])
        )
