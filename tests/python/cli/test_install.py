"""Install the package into new environments outside the checkout, and build there.

Installing the dependencies would be most of the time. So each environment lists, in a `.pth` file,
a folder of links to those that `requirements.lock` names. It sees neither the checkout nor any
other package of the tests' environment.
"""

import os
import sys
import venv
import zipfile
from importlib.metadata import distribution
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from builds import ROOT
from cli.commands import run
from office import AS_OF

pytestmark = pytest.mark.slow

CLEAN = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
# Installing is quicker with pip's own cache, which the tests' cache folder would hide.
CLEAN["PIP_CACHE_DIR"] = os.environ.get("PIP_CACHE_DIR", str(Path.home() / ".cache" / "pip"))


@pytest.fixture(scope="module")
def dependencies(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dependencies")
    for locked in map(Requirement, (ROOT / "requirements.lock").read_text().splitlines()):
        if not locked.marker or locked.marker.evaluate():
            package = distribution(locked.name)
            for top in {file.parts[0] for file in package.files} - {"..", "__pycache__"}:
                if not (folder / top).exists():
                    (folder / top).symlink_to(package.locate_file(top))
    return folder


def wheel(work):
    # `build` makes the sdist, and the wheel from that, so this covers both.
    run([sys.executable, "-m", "build", "--outdir", work / "dist", ROOT], work, env=CLEAN)
    [path] = (work / "dist").glob("*.whl")
    with zipfile.ZipFile(path) as archive:
        tops = {name.partition("/")[0] for name in archive.namelist()}
    assert {top for top in tops if not top.endswith(".dist-info")} == {"property_indices"}
    return path


def git_url(work):
    """A repository of the files as they are now, committed or not."""
    run(["git", "init", "--bare", "repository"], work)
    git = ["git", "--git-dir", work / "repository", "--work-tree", ROOT]
    git += ["-c", "user.name=test", "-c", "user.email=test@example.com"]
    run([*git, "add", "--all"], ROOT)
    run([*git, "commit", "--no-gpg-sign", "--message", "Snapshot"], ROOT)
    return f"git+{(work / 'repository').as_uri()}"


def files_in(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


def install(source, folder, dependencies):
    environment, work = folder / "env", folder / "work"
    work.mkdir()
    venv.create(environment)
    packages = next(environment.glob("lib/*/site-packages"))
    (packages / "dependencies.pth").write_text(str(dependencies))
    pip = [sys.executable, "-m", "pip", "--python", environment]
    run([*pip, "install", source(folder)], work, env=CLEAN)
    return environment, work, packages


def test_a_wheel_gives_a_data_frame_the_figures_of_its_file(tmp_path, dependencies, office_build):
    environment, work, _ = install(wheel, tmp_path, dependencies)
    installed = files_in(environment)
    given = office_build.output_dir.with_name("input")
    code = f"""
import pandas as pd, yaml, property_indices as pi
frame = pd.read_csv({str(given / "sales.csv")!r}).sample(frac=1, random_state=1)
definitions = yaml.safe_load(open({str(given / "indices.yml")!r}, "rb"))
results = pi.build(frame, definitions, as_of={AS_OF!r})
assert len(results.values) > 50
assert (results.folder / "public" / "structure.sdmx.xml").is_file()
expected = pi.load({str(office_build.output_dir)!r}).values
pd.testing.assert_frame_equal(results.values, expected, check_exact=True)
"""

    run([environment / "bin" / "python", "-c", code], work, env=CLEAN)

    assert files_in(environment) == installed
    assert list(work.iterdir()) == []


def test_an_installed_package_builds_the_sample_and_writes_only_its_output(tmp_path, dependencies):
    environment, work, packages = install(git_url, tmp_path, dependencies)
    propindex = environment / "bin" / "propindex"
    installed = files_in(environment)

    run([propindex, "sample", "d"], work, env=CLEAN)
    sample = files_in(work / "d")
    said = run([propindex, "build", "d"], work, env=CLEAN).stdout

    assert "dubai_office" in said
    assert (work / "output" / "current" / "report.html").is_file()
    where = "from property_indices.common.resources import project_dir; print(project_dir())"
    found = run([environment / "bin" / "python", "-c", where], work, env=CLEAN).stdout
    assert found.strip() == str(packages / "property_indices" / "project")
    assert files_in(environment) == installed
    assert files_in(work / "d") == sample
    assert sorted(path.name for path in work.iterdir()) == ["d", "output"]
