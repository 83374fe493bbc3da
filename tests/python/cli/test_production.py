"""The pages on production and on BI tools, followed on one synthetic market over three builds."""

import json
import os
import shlex
import sys
from contextlib import chdir
from types import SimpleNamespace

import duckdb
import pytest

from builds import write_config, write_csv
from cli.commands import ENVIRONMENT, invoke, propindex, run
from cli.test_manual import blocks

# Two cities have a Centro, and only Alta has an outline of another name.
PLACES = [("Norte", "Centro", 10), ("Sul", "Centro", 20), ("Sul", "Alta", 30), ("Sul", "Mar", 40)]
LEVELS = {"2023-01": 100, "2023-04": 101, "2023-07": 140, "2023-10": 141}
JUMP = "headlines_do_not_jump:homes:2023-Q3"


def sales(levels):
    return [
        {
            "record_id": f"{month}-{city}-{community}-{day}",
            "date": f"{month[:5]}{int(month[5:]) + day % 3:02}-{day + 16}",
            "price": level * 1000 + 10 * day,
            "city": city,
            "community": community,
            "latitude": latitude + 0.5 + (day - 5.5) / 1000,
            "longitude": 0.123456,
        }
        for month, level in levels.items()
        for city, community, latitude in PLACES
        for day in range(12)
    ]


def square(name, south):
    ring = [[0, south], [1, south], [1, south + 1], [0, south + 1], [0, south]]
    geometry = {"type": "Polygon", "coordinates": [ring]}
    return {"type": "Feature", "properties": {"name": name}, "geometry": geometry}


def write_sales(data, levels, incomplete):
    rows = sales(levels)
    rows += [rows[0] | {"record_id": f"blank-{n}", "price": ""} for n in range(incomplete)]
    # Three ids come again in a second file, at other prices.
    write_csv(data / "resent.csv", [row | {"price": row["price"] + 1} for row in rows[:3]])
    write_csv(data / "sales.csv", rows)


@pytest.fixture(scope="module")
def story(tmp_path_factory):
    work = tmp_path_factory.mktemp("production")
    data = work / "data"
    index = {"method": "median", "per": "property"}
    homes = index | {"id": "homes", "by": [["city", "community"]]}
    calm = index | {"id": "calm", "large_jump": 0.5, "stale_days": 400}
    # Its records may come four months late, so a wait of 171 days gives it no warning.
    slow = index | {"id": "slow", "large_jump": 0.5, "collection_window": 4}
    write_sales(data, LEVELS, incomplete=1)
    write_csv(
        data / "reference" / "community_names.csv",
        [{"market": "x", "name": "Uptown", "community": "Alta"}],
    )
    write_config(
        data,
        synthetic=True,
        sources=[{"files": "*.csv", "constants": {"market": "x"}}],
        indices=[homes, calm, slow],
    )
    features = [square("Centro", 10), square("Centro", 20), square("Alta", 30)]
    (data / "reference" / "communities.geojson").write_text(json.dumps({"features": features}))

    (work / "release.sh").write_text(blocks("docs/guides/production.md", "sh")[0])
    (work / "bin").mkdir()
    command = shlex.join([sys.executable, "-m", "property_indices"])
    (work / "bin" / "propindex").write_text(f'#!/bin/sh\nexec {command} "$@"\n')
    (work / "bin" / "propindex").chmod(0o755)
    environment = ENVIRONMENT | {"PATH": f"{work / 'bin'}{os.pathsep}{os.environ['PATH']}"}

    def release(*options, code):
        done = run(["sh", "release.sh", *options], work, code, environment)
        return done.stdout, json.loads((work / "last_build.json").read_bytes())

    stopped = release("--as-of=2024-01-15", code=1)
    left = (work / "output" / "current").exists() or (work / "output" / "releases").exists()
    keys = [{"warning_key": one["warning_key"], "reason": "Seen"} for one in stopped[1]["warnings"]]
    write_csv(data / "reference" / "acknowledged.csv", keys)
    # More rows are incomplete, on other lines, and there is a new quarter.
    write_sales(data, LEVELS | {"2024-01": 142}, incomplete=2)
    released = release("--as-of=2024-04-15", code=0)
    write_csv(data / "reference" / "acknowledged.csv", [key | {"reason": "Known"} for key in keys])
    # Then prices jump twice more, and the feed stops.
    write_sales(data, LEVELS | {"2024-01": 190, "2024-04": 250}, incomplete=2)
    said = propindex(work, "build", "data", "--as-of=2024-12-15", "--export-records").stdout
    return SimpleNamespace(work=work, stopped=stopped, left=left, released=released, said=said)


def test_a_strict_build_stops_for_warnings_and_names_their_keys(story):
    printed, outcome = story.stopped
    by_gate = {one["gate"]: one for one in outcome["warnings"]}

    assert (outcome["status"], outcome["release"], story.left) == ("failed", None, False)
    assert len(outcome["warnings"]) == 3
    assert by_gate.keys() == {"headlines_do_not_jump", "merged_rows_agree", "rows_are_whole"}
    jump = by_gate["headlines_do_not_jump"]
    assert [jump[name] for name in ("warning_key", "index_id", "segment", "period")] == [
        *(JUMP, "homes", "all", "2023-Q3")
    ]
    assert JUMP in printed
    assert JUMP in blocks("docs/guides/production.md", "csv")[0]
    assert "3 rows in all" in by_gate["merged_rows_agree"]["message"]


def test_acknowledged_warnings_keep_their_keys_as_the_input_grows(story):
    printed, outcome = story.released
    homes = outcome["headlines"][1]

    assert (printed, outcome["status"]) == ("", "ok")
    assert [one["is_acknowledged"] for one in outcome["warnings"]] == [True] * 3
    assert (story.work / "output" / outcome["release"] / "manifest.json").is_file()
    assert (homes["series_key"], homes["period"]) == ("homes/all", "2024-Q1")
    assert homes["index_value"] == pytest.approx(100 * 142_055 / 100_055, rel=1e-5)


def test_a_build_prints_each_new_kind_once_and_the_command_has_all(story):
    output = story.work / "output"
    listed = json.loads(invoke("warnings", "--output", output, "--format", "json").stdout)
    outcome = json.loads((output / "current" / "build.json").read_bytes())

    assert {one["warning_key"] for one in listed if not one["is_acknowledged"]} == {
        "headlines_do_not_jump:homes:2024-Q1",
        "headlines_do_not_jump:homes:2024-Q2",
        "records_are_recent:homes:2024-Q2",
    }
    assert story.said.count("jumps in") == 1
    assert "jumps in 2024-Q2, by 31.6%" in story.said
    assert "(And 1 more like it.)" in story.said
    assert "newest record is of 2024-06-27, 171 days before" in story.said
    assert "incomplete" not in story.said
    assert "Every warning (6, 3 acknowledged), with its key: propindex warnings\n" in story.said
    assert [(one["series_key"], one["period"]) for one in outcome["revisions"][:2]] == [
        ("calm/all", "2024-Q1"),
        ("homes/all", "2024-Q1"),
    ]
    announced = invoke("announcements", "--output", output).stdout
    assert "large_revision" in announced
    assert "methodology_change" not in announced


@pytest.fixture(scope="module")
def queries(story):
    views, *selects = blocks("docs/guides/bi-tools.md", "sql")
    with chdir(story.work), duckdb.connect() as connection:
        connection.execute(views)
        chart, places, deals = (connection.execute(query).fetchall() for query in selects)
        [(observations,)] = connection.execute(
            "select observations from index_values where series_key = 'homes/all' and is_latest"
        ).fetchall()
    return SimpleNamespace(chart=chart, places=places, deals=deals, observations=observations)


def test_the_chart_and_the_drill_down_give_the_values_and_their_deals(queries):
    assert len(queries.chart) == 3 * 6
    assert len(queries.deals) == queries.observations == 48
    assert {row[0] for row in queries.deals} == {row["record_id"] for row in sales({"2024-04": 1})}


def test_the_map_keeps_namesakes_apart_and_places_a_community_with_no_outline(queries):
    found = [
        (name, others, latitude, longitude, outline and len(json.loads(outline)["coordinates"]))
        for name, others, latitude, longitude, outline, *_ in queries.places
    ]

    assert found == [
        ("Centro", None, 10.5, 0.5, 1),
        ("Alta", "Uptown", 30.5, 0.5, 1),
        ("Centro", None, 20.5, 0.5, 1),
        ("Mar", None, pytest.approx(40.5), pytest.approx(0.123456), None),
    ]


def test_records_leave_only_when_asked_for_and_never_for_the_public(story):
    output = story.work / "output"
    public = output / "current" / "public"
    [(longitude,)] = duckdb.sql(
        f"select longitude from '{public}/index_places.parquet' where name = 'Mar'"
    ).fetchall()

    assert {
        path.parent for path in output.rglob("index_records.*") if ".dbt" not in path.parts
    } == {output / "current"}
    assert longitude == 0.12


def test_one_key_joins_the_audit_to_the_records(story):
    with duckdb.connect(story.work / "output" / "indices.duckdb", read_only=True) as connection:
        [(joined, records)] = connection.execute(
            "select count(*), (select count(*) from records) from observation_audit "
            "inner join records using (record_key) where index_id = 'homes'"
        ).fetchall()

    assert joined == records == 6 * 48 + 2 + 3
