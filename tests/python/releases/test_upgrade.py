"""Releases of version 0.2.0 under today's code, and the first release that follows them."""

import gzip
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml

import property_indices as pi
from builds import build, load, write_config
from property_indices.common.errors import InputError
from property_indices.definitions.catalogue import resolve
from property_indices.releases import verify
from property_indices.releases.folder import Release
from release_story import contents

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("warm_replays")]

OLD = Path(__file__).with_name("version_0_2_0")
LAST, NEXT = "2023-04-20", "2023-07-20"


def office(work):
    """The input and the releases, as they were on the day of the upgrade."""
    shutil.copytree(OLD, work / "output" / "releases")
    (work / "input").mkdir()
    shutil.copy(OLD / LAST / "indices.yml", work / "input")
    sales = gzip.decompress((OLD / LAST / "input" / "sales.csv.gz").read_bytes())
    (work / "input" / "sales.csv").write_bytes(sales)
    return work


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    return build(office(tmp_path_factory.mktemp("upgraded")), as_of=NEXT, publish=True)


def test_an_old_release_verifies_with_the_defaults_that_it_had():
    verification = verify(OLD / LAST)
    assert (verification.ok, verification.problems) == (True, [])


def test_a_new_release_links_on_and_a_frozen_index_keeps_its_window(upgraded):
    sales = pd.read_csv(upgraded.output_dir.parent / "input" / "sales.csv", parse_dates=["date"])
    medians = (sales.price / sales.area_sqm).groupby(sales.date.dt.to_period("Q")).median()
    old = pi.load(OLD / LAST).values.query("segment == 'all'").set_index(["index_id", "period"])

    for index_id in ("typical_frozen", "resales", "homes"):
        kept = upgraded.series(index_id).index_value[:"2023-Q1"]
        assert kept.equals(old.index_value[index_id][:"2023-Q1"])
    averages = medians.rolling(3).mean()
    linked = old.index_value["typical_frozen", "2023-Q1"] * averages["2023Q2"] / averages["2023Q1"]
    assert upgraded.series("typical_frozen").index_value["2023-Q2"] == pytest.approx(linked)
    unsmoothed = 100 * medians["2023Q2"] / medians["2021Q2"]
    assert upgraded.series("typical").index_value["2023-Q2"] == pytest.approx(unsmoothed)

    release = Release.open(upgraded.output_dir / "releases" / NEXT)
    assert release.manifest.previous == Release.open(OLD / LAST).link
    assert [release.definitions[one]["window"] for one in ("typical", "typical_frozen")] == [1, 3]
    assert contents(release.path.with_name(LAST)) == contents(OLD / LAST)


def test_changed_defaults_are_announced_once(upgraded):
    texts = upgraded.rows(
        "select index_id, text from announcements where kind = 'methodology_change'"
    )
    screen = "screen from false to true"
    assert {
        index_id: set(text.partition(f"{LAST}: ")[2].partition(". ")[0].split("; "))
        for index_id, text in texts
    } == {
        "typical": {screen, "window from 3 to 1"},
        "typical_frozen": {screen},
        "resales": {screen, "min_observations from 1 to 10"},
        "homes": {screen, "min_observations from 30 to 10"},
    }
    assert len(texts) == 4
    assert f"typical_frozen: {screen}." in pi.diff(OLD / LAST, upgraded.output_dir).definitions

    later = load(
        upgraded.output_dir.parent / "input", output_dir=upgraded.output_dir, as_of="2023-10-20"
    )
    assert later.sql("select changes from released_indices").fetchall() == [(None,)] * 4


def changes(work, **stated):
    """What the loader would announce, with some keys added to each index."""
    document = yaml.safe_load((OLD / LAST / "indices.yml").read_text())
    indices = [keys | stated.get(keys["id"], {}) for keys in document["indices"]]
    write_config(work / "input", synthetic=True, indices=indices)
    loaded = load(work / "input", output_dir=work / "output", as_of="2023-10-20")
    return dict(loaded.sql("select index_id, changes from released_indices").fetchall())


def test_the_earlier_keys_change_nothing_and_a_stated_window_wins(tmp_path):
    earlier = {"screen": False, "base": "first"}
    assert changes(
        office(tmp_path),
        typical=earlier | {"window": 3},
        typical_frozen=earlier | {"window": 1},
        resales=earlier | {"min_observations": 1},
        homes=earlier | {"min_observations": 30},
    ) == {"typical": None, "typical_frozen": "window from 3 to 1", "resales": None, "homes": None}


def test_writing_down_a_kept_base_needs_no_restatement(upgraded, tmp_path):
    shutil.copytree(upgraded.output_dir.parent, tmp_path, dirs_exist_ok=True)
    for _ in (NEXT, LAST):
        changes(tmp_path, homes={"base": "first"}, resales={"base": "2021-Q1"})
        with pytest.raises(InputError, match="needs a restatement"):
            changes(tmp_path, resales={"base": "2021-Q2"})
        shutil.rmtree(tmp_path / "output")
        shutil.copytree(OLD, tmp_path / "output" / "releases")


def test_releases_are_read_whatever_their_folder_is_called(tmp_path):
    output = (office(tmp_path) / "output").rename(tmp_path / "a?b=c *[1]#%20'{x}\\")
    loaded = load(tmp_path / "input", output_dir=output, as_of=NEXT)
    assert loaded.sql("select count(distinct as_of) from released_vintages").fetchall() == [(2,)]


def test_a_shipped_regression_is_replayed_with_the_window_that_it_stored(monkeypatch):
    stored = {"id": "a", "method": "hedonic", "frequency": "monthly", "window": 7}
    families = "property_indices.definitions.catalogue.shipped_families"
    monkeypatch.setattr(families, lambda: {"family": [stored]})
    [entry] = resolve({"indices": [{"id": "a"}]}, "indices.yml").entries
    assert entry.definition.window == 7
