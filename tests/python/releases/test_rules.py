"""What the loader refuses, given the releases on disk, and the calendar's rules."""

import json
import shutil
from datetime import date

import duckdb
import pytest

from builds import ROOT, load, write_config
from property_indices.common.errors import InputError
from property_indices.common.periods import parse_period
from property_indices.loading.run import load_tables
from property_indices.releases.calendar import rule_of
from property_indices.releases.definition_changes import definition_changes
from release_story import APRIL, JUNE, MAY, RESTATE, copy_of, flip_a_byte, index, indices

JULY = "2024-07-05"


@pytest.fixture
def output(story, tmp_path):
    return copy_of(story[JUNE], tmp_path)


def load_july(output, **variables):
    return load(output.parent / "input", output_dir=output, **{"as_of": JULY} | variables)


@pytest.mark.parametrize(
    ("keys", "change"),
    [
        ({"base": "2024-02"}, "base from none to 2024-02"),
        ({"frequency": "quarterly"}, "frequency from monthly to quarterly"),
        ({"method": "hedonic"}, "method from median to hedonic"),
        ({"per": "sqm"}, "per from property to sqm"),
        ({"where": {"market": "main", "deal": "rent"}}, r"deal from \[sale\] to \[rent\]"),
    ],
)
def test_new_foundations_under_a_freeze_need_a_restatement(output, keys, change):
    write_config(output.parent / "input", indices=[index("frozen", revisions="frozen", **keys)])
    with pytest.raises(InputError, match=f"{change}. That needs a restatement"):
        load_july(output)
    restated = load_july(output, restate={"frozen": "A new start"})
    query = "select open_periods from released_indices where index_id = 'frozen'"
    assert restated.sql(query).fetchall() == [(None,)]


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"restate": {"frozn": "why"}}, "no index 'frozn' is built. Did you mean 'frozen'"),
        ({"rules_version": 2}, "rules_version is gone.*CHANGELOG.md"),
        ({"restate": RESTATE}, "was restated for this reason on 2024-06-05"),
        ({"restate": RESTATE, "as_of": APRIL}, "has no earlier release"),
        ({"publish": True, "as_of": "2024-06-04"}, "before the latest one, .*2024-06-05"),
    ],
)
def test_stale_vars_and_backdating_are_refused(output, variables, message):
    with pytest.raises(InputError, match=message):
        load_july(output, **variables)


@pytest.mark.parametrize(
    "name",
    [
        f"{JUNE}/index_values.csv",
        f"{JUNE}/records.parquet",
        f"{JUNE}/manifest.json",
        f"{APRIL}/index_values.parquet",
        f"{APRIL}/announcements.parquet",
        f"{APRIL}/manifest.json",
    ],
)
def test_a_build_names_a_changed_file_that_it_relies_on(output, name):
    flip_a_byte(output / "releases" / name)
    with pytest.raises(InputError, match=name):
        load_july(output)


def test_a_lost_release_warns_and_a_renamed_one_stops_the_build(output):
    shutil.rmtree(output / "releases" / APRIL)
    [(notice,)] = load_july(output).sql("select message from notices").fetchall()
    assert f"{APRIL} is gone" in notice
    (output / "releases" / MAY).rename(output / "releases" / "2024-05-01")
    with pytest.raises(InputError, match=f"holds the release of {MAY}"):
        load_july(output)


@pytest.mark.parametrize("witness", ["register", "warehouse"])
def test_a_build_stops_when_the_latest_release_is_gone(output, witness):
    shutil.rmtree(output / "releases" / JUNE)
    if witness != "register":
        (output / "current" / ".releases").unlink()
    warehouse = output / "indices.duckdb" if witness == "warehouse" else ":memory:"
    given = {"data_dir": str(output.parent / "input"), "output_dir": str(output), "as_of": JULY}

    given["restate"] = RESTATE

    with duckdb.connect(warehouse) as connection:
        with pytest.raises(InputError, match=rf"forget_releases: \[{JUNE}\]") as raised:
            load_tables(connection, "main_input", json.dumps(given))
        meant = load_tables(connection, "main_input", json.dumps(given | {"forget_releases": JUNE}))

    assert f"(--forget-release {JUNE})" in str(raised.value)
    assert any(f"{JUNE} is gone" in notice for notice in meant.notices)


def test_a_build_stops_on_a_dangling_link_to_the_releases(output):
    shutil.rmtree(output)
    output.mkdir()
    (output / "releases").symlink_to(output / "unmounted")
    with pytest.raises(InputError, match="a link to one that is gone"):
        load_july(output)


def test_an_older_release_must_be_there_if_it_could_bind_a_frozen_index(output):
    shutil.rmtree(output / "releases" / APRIL)
    # April is all that binds `resting`, which sat May out.
    with pytest.raises(InputError, match=f"{APRIL}: released from this output folder, but gone"):
        load_july(output, as_of=JUNE)


def test_changed_seeds_and_sources_are_announced(output, monkeypatch):
    seeds = shutil.copytree(ROOT / "seeds", output.parent / "project" / "seeds")
    monkeypatch.setattr("property_indices.releases.rule_changes.project_dir", lambda: seeds.parent)
    for name in ("subtypes", "nigeria_limits", "panel_points"):
        lines = (seeds / f"{name}.csv").read_text("utf-8").splitlines(keepends=True)
        (seeds / f"{name}.csv").write_text("".join(lines[:-1]), "utf-8")
    source = {"files": "sales.csv", "values": {"city": {"Eko": "Lagos"}}}
    write_config(output.parent / "input", sources=[source], indices=indices(JUNE))

    found = load_july(output).sql(
        "select index_id, needs_effect, list(cause order by cause) from released_rule_changes "
        "where index_id in ('frozen', 'full') group by all order by all"
    )

    causes = [
        "the rules under sources in indices.yml have changed",
        "the seed subtypes has changed",
    ]
    assert found.fetchall() == [("frozen", False, causes), ("full", True, causes)]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"revisions": "frozn"}, "Did you mean 'frozen'"),
        ({"revisions": -1}, "full, frozen or a number"),
        ({"revisions": True}, "full, frozen or a number"),
        ({"release": {"country": "Atlantis"}}, "no holidays are known for 'Atlantis'"),
        ({"release": {"country": "gb-kent"}}, "Give one of GB, GB-ENG, GB-NIR, GB-SCT, GB-WLS"),
        ({"release": {"working_days": 3}}, "Did you mean 'working_day'"),
    ],
)
def test_mistakes_in_the_keys(tmp_path, keys, message):
    write_config(tmp_path, indices=[index("homes", **keys)])
    with pytest.raises(InputError, match=message):
        load(tmp_path)


def test_a_key_added_since_the_release_is_a_change_only_away_from_its_default():
    released = {"id": "a", "method": "median", "by": [["city"], ["category"]]}
    now = {"id": "a", "name": "New", "method": "median", "by": [["category"], ["city"]]}
    assert definition_changes(released, now | {"max_window": 12}) == []
    [change] = definition_changes(released, now | {"max_window": 6})
    assert str(change) == "max_window from 12 to 6"


@pytest.mark.parametrize(
    ("family", "release", "period", "due"),
    [
        ("dubai_residential", {}, "2021-10", date(2021, 11, 3)),
        ("dubai_residential", {}, "2021-11", date(2021, 12, 7)),
        ("dubai_residential", {}, "2021-12", date(2022, 1, 5)),
        ("dubai_residential", {}, "2025-11", date(2025, 12, 5)),
        # A Sunday, and a working day in the Emirates of 2021.
        ("dubai_residential", {"working_day": 1}, "2021-07", date(2021, 8, 1)),
        # 1 October is Nigeria's Independence Day.
        ("nigeria", {}, "2024-09", date(2024, 10, 15)),
        (None, {}, "2024-09", date(2024, 10, 14)),
        ("cyprus", {}, "2023-Q4", date(2024, 2, 14)),
        # 1 April 2024 was Easter Monday, which Scotland doesn't keep. It has 2 January.
        (None, {"working_day": 1, "country": "GB"}, "2024-03", date(2024, 4, 2)),
        (None, {"working_day": 1, "country": "GB-ENG"}, "2024-03", date(2024, 4, 2)),
        (None, {"working_day": 1, "country": "GB-SCT"}, "2024-03", date(2024, 4, 1)),
        (None, {"working_day": 1, "country": "GB-SCT"}, "2023-12", date(2024, 1, 3)),
        (None, {"working_day": 1, "country": "GB"}, "2023-12", date(2024, 1, 2)),
        (None, {"working_day": 1, "country": "CH"}, "2024-03", date(2024, 4, 2)),
        # 10 June 2024 was the King's Birthday in most of Australia.
        (None, {"working_day": 6, "country": "AU"}, "2024-05", date(2024, 6, 11)),
    ],
)
def test_release_dates(family, release, period, due):
    frequency, number = parse_period(period)
    assert rule_of(family, json.dumps({"release": release})).due(number, frequency) == due
