"""Write `releases/<as_of>/`, whole or not at all."""

import json
import os
import shutil
from pathlib import Path

from property_indices import __version__
from property_indices.common.errors import InputError
from property_indices.publishing.disk import sync, sync_tree
from property_indices.publishing.exports import write_parquet, write_table
from property_indices.publishing.inputs import copy_inputs, copy_rules
from property_indices.reading.fingerprints import sha256
from property_indices.releases.comparison import SERIES_KEYS, VALUE_KEYS, differences, first_few
from property_indices.releases.definition_changes import definition_changes
from property_indices.releases.folder import Release, is_litter, release_days, release_path
from property_indices.releases.history import refuse_backdating
from property_indices.releases.manifest import FORMAT_VERSION, Link, Manifest, write_manifest
from property_indices.report.build import Build
from property_indices.spark import running

# Two grow with every release, and are read back from the folders. One repeats `_ROWS`, and
# build.json tells of one run.
_NOT_KEPT = ("index_vintages", "announcements", "index_records", "build")
# The input's rows with their reasons, by their names in a release.
_ROWS = {
    "records": "records",
    "observations": "int_release_observations",
    "valuations": "int_release_valuations",
}
_LINKS = """
    select index_id, as_of, manifest_sha256 from {loaded_released_indices}
    where index_id in (select index_id from {int_release_links})
    order by index_id
"""


def draft_path(output_dir: Path) -> Path:
    """Beside `releases/`, unless that is on another file system, which no rename can reach."""
    releases = output_dir / "releases"
    is_apart = releases.is_dir() and (releases.is_symlink() or os.path.ismount(releases))
    return (releases if is_apart else output_dir) / ".release.new"


def require_same_history(build: Build) -> None:
    output_dir, as_of = build.settings.output_dir, build.settings.as_of
    previous = _previous(build)
    latest = max((day for day in release_days(output_dir) if day < as_of), default=None)
    if latest != (previous.as_of if previous else None):
        raise InputError(f"{output_dir}: its releases changed while this build ran. Build again.")


def is_new(build: Build) -> bool:
    """False if the day is already released with this result. Raises if it can't be released."""
    output_dir, as_of = build.settings.output_dir, build.settings.as_of
    refuse_backdating(output_dir, as_of)
    if as_of not in release_days(output_dir):
        return True
    release = Release.open(release_path(output_dir, as_of))
    release.require_whole()
    if found := _differences(build, release):
        listed = "\n".join(f"  {sentence}" for sentence in first_few(found))
        raise InputError(
            f"{release.path} already exists with another result, and a release never changes. "
            f"Publish with a later as_of. What differs:\n{listed}"
        )
    return False


def _differences(build: Build, release: Release) -> list[str]:
    released, series = release.rows("index_series"), build.rows("select * from {index_series}")
    values = build.rows("select * from {index_values}")
    found = []
    for index_id, written in {row["index_id"]: row["definition"] for row in series}.items():
        now = json.loads(written)
        for change in definition_changes(release.definitions.get(index_id, now), now):
            found.append(f"{index_id}: its definition has changed: {change}.")
    for index_id in sorted(build.settings.restate.keys() - release.manifest.restate.keys()):
        found.append(f"{index_id}: restated in this build, but not in the release.")
    found += differences(release.rows("index_values"), values, VALUE_KEYS, "this build")
    return found + differences(released, series, SERIES_KEYS, "this build", ("base_period", "unit"))


def draft_release(build: Build, current: Path, draft: Path) -> None:
    """Fill `draft`, starting from the files that are about to become `current/`."""
    settings = build.settings
    inputs = copy_inputs(build, draft)
    copy_rules(build, draft)
    for path in current.iterdir():
        if path.is_dir():
            shutil.copytree(path, draft / path.name)
        elif path.stem not in _NOT_KEPT and not path.name.startswith("."):
            shutil.copyfile(path, draft / path.name)
    own = f"select * from {build.relations['announcements']} where as_of = '{settings.as_of}'"
    write_table(build.connection, f"{own} order by all", draft, "announcements")
    remote = running.current()
    for name, model in _ROWS.items():
        if remote and name != "valuations":
            remote.take_snapshot(name, remote.frame_of(build.connection, build.relations[model]))
            continue
        query = f"select * from {build.relations[model]}"
        write_parquet(build.connection, query, draft / f"{name}.parquet")

    def column(query: str) -> list[str]:
        return sorted({value for row in build.rows(query) for value in row.values()})

    manifest = Manifest(
        format_version=FORMAT_VERSION,
        product_version=__version__,
        as_of=settings.as_of,
        is_synthetic=build.is_synthetic,
        max_unreadable=settings.max_unreadable,
        restate=settings.restate,
        indices=column("select distinct index_id from {index_series}"),
        fields=column("select field from {loaded_fields}"),
        previous=_previous(build),
        linked_to={row["index_id"]: Link.model_validate(row) for row in build.rows(_LINKS)},
        inputs=inputs,
        snapshots=remote.snapshots if remote else {},
        records_table=settings.records_table,
        files={
            name: sha256(path)
            for path in sorted(draft.rglob("*"))
            if path.is_file() and not is_litter(name := path.relative_to(draft).as_posix())
        },
    )
    write_manifest(draft, manifest)
    sync_tree(draft)


def commit(build: Build, draft: Path) -> Path:
    path = release_path(build.settings.output_dir, build.settings.as_of)
    path.parent.mkdir(exist_ok=True)
    if remote := running.current():
        remote.drafts.discard(remote.folder("releases"))
    draft.rename(path)
    sync(path.parent)
    sync(build.settings.output_dir)
    return path


def _previous(build: Build) -> Link | None:
    rows = build.rows(
        "select previous_as_of as as_of, previous_sha256 as manifest_sha256 "
        "from {loaded_publication} where previous_as_of is not null"
    )
    return Link.model_validate(rows[0]) if rows else None
