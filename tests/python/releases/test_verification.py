"""What an auditor can do with a release folder."""

import gzip
import hashlib
import json
import shutil
from pathlib import Path

import pytest
from pysdmx.io import read_sdmx

from builds import ROOT
from cli.commands import invoke
from property_indices.releases import replay, verify
from property_indices.releases.folder import Release
from property_indices.releases.manifest import write_manifest
from release_story import APRIL, JUNE, MAY, contents, flip_a_byte

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("warm_replays")]

FORMAT_1 = Path(__file__).with_name("format_1")


@pytest.fixture
def releases(story, tmp_path):
    """The release folders alone, far from their input."""
    return shutil.copytree(story[JUNE].output_dir / "releases", tmp_path / "releases")


def test_a_linked_release_is_recomputed_from_the_folders(releases):
    for name in ("._manifest.json", "seeds/._grades.csv", ".~lock.index_values.csv#"):
        (releases / JUNE / name).write_bytes(b"\0\5\26\7")
    before = contents(releases.parent)
    verification = verify(releases / JUNE)
    assert (verification.ok, verification.problems) == (True, [])
    assert contents(releases.parent) == before


def test_version_0_1_0_differs_only_in_its_intervals(monkeypatch):
    """They took the normal quantile. Never make these folders again."""
    monkeypatch.setattr("property_indices.releases.verification.first_few", list)
    verification = verify(FORMAT_1 / "2024-05-06")
    assert (verification.ok, verification.version_to_install) == (False, "0.1.0")
    assert "gives the same index values" in verification.summary
    assert all(": ci_low was released as" in problem for problem in verification.problems)


def test_a_changed_byte_in_any_file_is_named(releases):
    for name in contents(releases / JUNE):
        path = releases / JUNE / name
        flip_a_byte(path)
        verification = verify(releases / JUNE)
        flip_a_byte(path)
        assert not verification.ok
        assert [name in problem for problem in verification.problems] == [True]


def test_missing_and_added_files_are_named(releases):
    (releases / JUNE / "report.html").rename(releases / JUNE / "other.html")
    missing, added = verify(releases / JUNE).problems
    assert "report.html is missing" in missing
    assert "other.html is not in the manifest" in added


def test_the_linked_releases_must_be_there_and_whole(releases):
    flip_a_byte(releases / MAY / "index_values.parquet")
    assert f"{MAY}/index_values.parquet has changed" in verify(releases / JUNE).problems[0]
    shutil.rmtree(releases / MAY)
    assert f"{MAY} is missing" in verify(releases / JUNE).problems[0]


def forge(folder, name, content, original=None):
    """Change a file, and every hash that would give it away."""
    manifest = Release.open(folder).manifest
    (folder / name).write_bytes(content)
    manifest.files[name] = hashlib.sha256(content).hexdigest()
    for item in manifest.inputs:
        if item.stored_as == name:
            item.sha256 = hashlib.sha256(original).hexdigest()
    write_manifest(folder, manifest)


def test_figures_that_the_input_does_not_give_are_caught(releases):
    sales = gzip.decompress((releases / APRIL / "input/sales.csv.gz").read_bytes())
    sales = sales.replace(b"early,2024-03-10,110", b"early,2024-03-10,111")
    forge(releases / APRIL, "input/sales.csv.gz", gzip.compress(sales), sales)
    assert verify(releases / APRIL).problems == [
        "early, all, 2024-03: index_value was released as 110, and is 111 in the recomputation."
    ]


def test_a_resealed_release_is_caught_by_its_own_copies_and_by_the_next(releases):
    text = (releases / MAY / "index_values.csv").read_bytes()
    forge(releases / MAY, "index_values.csv", text.replace(b",100.0,", b",101.0,", 1))
    assert "index_values.csv has other values" in verify(releases / MAY).problems[0]
    assert f"{MAY}/manifest.json is not the one" in verify(releases / JUNE).problems[0]


def test_a_newer_format_and_a_folder_that_is_no_release_are_refused(releases):
    (releases / JUNE / "manifest.json").write_text(json.dumps({"format_version": 2}))
    assert "format version 2, which is newer" in verify(releases / JUNE).problems[0]
    assert "is not a release" in verify(releases).problems[0]


def test_a_release_holds_its_input_and_no_path_of_the_machine(story):
    work, release = story[JUNE].output_dir.parent, story[JUNE].output_dir / "releases" / JUNE
    inputs = Release.open(release).manifest.inputs
    assert {item.file: item.sha256 for item in inputs} == contents(work / "input")
    assert contents(release)["report.html"] == contents(work / "output/current")["report.html"]
    for name in contents(release):
        content = (release / name).read_bytes()
        assert not any(str(folder).encode() in content for folder in (work.parent, ROOT))


def test_pysdmx_reads_the_sdmx_file(story):
    path = story[APRIL].output_dir / "releases" / APRIL / "index_values.sdmx.csv"
    [dataset] = read_sdmx(path).data
    assert len(dataset.data) == story[APRIL].rows("select count(*) from index_values")[0][0]
    full = dataset.data[dataset.data.INDEX_ID == "full"]
    assert list(full.TIME_PERIOD) == ["2024-01", "2024-02", "2024-03", "2024-04"]
    assert [float(value) for value in full.OBS_VALUE] == pytest.approx([100, 110, 120, 130])
    assert list(full.OBS_STATUS) == ["A", "A", "A", "P"]
    assert set(full.FREQ) == {"M"}


def test_only_an_intact_release_of_another_version_exits_with_3(releases, tmp_path, monkeypatch):
    def refuse(work, variables):
        raise replay.NotRebuiltError("It stopped.")

    monkeypatch.setattr(replay, "_build", refuse)
    old = shutil.copytree(FORMAT_1, tmp_path / "old") / "2024-05-06"
    assert "install version 0.1.0" in invoke("verify", old, code=3).output
    assert "It stopped" in invoke("verify", releases / APRIL, code=1).output
    flip_a_byte(old.with_name("2024-04-05") / "records.parquet")
    assert "install" not in invoke("verify", old, code=1).output
