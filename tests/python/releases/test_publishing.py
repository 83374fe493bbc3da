"""A release and `current/` appear whole or not at all, whatever befalls the build."""

import json
import os
import shutil
import signal
import subprocess
from pathlib import Path
from types import SimpleNamespace

import duckdb
import pytest
from dbt_common.context import set_invocation_context

import warm
from builds import build, dbt_command, write_config, write_csv
from property_indices import plugin
from property_indices.common.errors import InputError
from property_indices.publishing import lock, publish
from property_indices.publishing.warehouse import claim
from property_indices.releases.folder import Release
from property_indices.releases.register import holds_warehouse
from release_story import APRIL, JUNE, MAY, contents, copy_of, index, indices, records
from releases.publisher import request

OURS = "property_indices.publishing"


def publisher(output, *arguments):
    script = Path(__file__).with_name("publisher.py")
    return warm.run([script, *arguments], output.parent, stderr=subprocess.STDOUT)


def published(output):
    return contents(output / "releases"), contents(output / "current")


@pytest.fixture
def june(story, tmp_path):
    return copy_of(story[JUNE], tmp_path)


@pytest.fixture
def unpublished(story, june):
    """June's warehouse, with the releases and `current/` of May."""
    shutil.rmtree(june / "releases" / JUNE)
    shutil.rmtree(june / "current")
    shutil.copytree(story[MAY].output_dir / "current", june / "current")
    return june


def assert_the_next_build_publishes(story, output):
    done = publisher(output)
    assert done.returncode == 0, done.stdout
    Release.open(output / "releases" / JUNE).require_whole()
    expected = (story[JUNE].output_dir / "current" / "index_values.csv").read_bytes()
    assert (output / "current" / "index_values.csv").read_bytes() == expected
    assert {path.name for path in output.iterdir()} == {
        *(".lock", ".target", "current", "indices.duckdb", "releases")
    }


@pytest.mark.parametrize(
    ("point", "is_released", "is_replaced"),
    [
        (f"{OURS}.exports:write_csv:2", False, False),
        (f"{OURS}.inputs:_store:2", False, False),
        (f"{OURS}.release:commit:1", False, False),
        (f"{OURS}.current:exchange:1", True, False),
        (f"{OURS}.current:sync:1", True, True),
    ],
)
def test_a_kill_while_publishing(story, unpublished, point, is_released, is_replaced):
    releases, current = published(unpublished)
    assert publisher(unpublished, "--kill", point).returncode == -signal.SIGKILL

    new = unpublished / "releases" / JUNE
    assert new.exists() == is_released
    if is_released:
        Release.open(new).require_whole()
        releases |= {f"{JUNE}/{name}": digest for name, digest in contents(new).items()}
    assert contents(unpublished / "releases") == releases
    if is_replaced:
        assert contents(unpublished / "current")["report.html"] == contents(new)["report.html"]
    else:
        assert contents(unpublished / "current") == current
    assert_the_next_build_publishes(story, unpublished)


def test_a_kill_between_two_renames_is_mended_where_folders_cannot_be_swapped(story, unpublished):
    _, current = published(unpublished)
    done = publisher(unpublished, "--no-exchange", "--kill", "os:rename:3")
    assert done.returncode == -signal.SIGKILL
    assert not (unpublished / "current").exists()
    claim(unpublished)
    lock.release(unpublished)
    assert contents(unpublished / "current") == current
    assert_the_next_build_publishes(story, unpublished)


@pytest.mark.parametrize("step", ["current", "release"])
def test_a_write_that_fails_as_on_a_full_disk(story, unpublished, step):
    before = published(unpublished)
    limit = 100
    if step == "release":
        # An input that only the release copies, and that no packing makes small.
        limit = 200_000
        (unpublished.parent / "input" / "big.parquet").write_bytes(os.urandom(2 * limit))
        with duckdb.connect(unpublished / "indices.duckdb") as connection:
            connection.execute(
                "insert into main_work.stg_input__files (file, sha256) "
                "select 'big.parquet', sha256(content) from read_blob(?)",
                [str(unpublished.parent / "input" / "big.parquet")],
            )
    done = publisher(unpublished, "--largest-file", str(limit))
    assert "the results can't be written (File too large). Free some disk space" in done.stdout
    assert published(unpublished) == before
    assert not list(unpublished.glob(".*.new"))
    assert_the_next_build_publishes(story, unpublished)


@pytest.mark.parametrize("name", ["sales.csv", "indices.yml"])
def test_input_that_changed_during_the_build_is_not_released(unpublished, name):
    before = published(unpublished)
    with (unpublished.parent / "input" / name).open("a") as file:
        file.write("\n")
    assert f"{name} changed while the build ran" in publisher(unpublished).stdout
    assert published(unpublished) == before


def test_the_same_day_with_another_result_is_refused(june):
    before = published(june)
    with duckdb.connect(june / "indices.duckdb") as connection:
        connection.execute(
            "update index_values set index_value = 91 "
            "where index_id = 'full' and period = '2024-03'"
        )
    done = publisher(june)
    assert done.returncode == 1
    assert "full, all, 2024-03: index_value was released as 90, and is 91" in done.stdout
    assert published(june) == before


def test_another_target_replaces_nothing_until_it_takes_the_folder_over(story, unpublished):
    before = published(unpublished)
    (unpublished / ".target").write_text("prod\n")
    assert "belongs to the dbt target 'prod'" in publisher(unpublished).stdout
    assert published(unpublished) == before
    (unpublished / ".target").unlink()
    assert_the_next_build_publishes(story, unpublished)
    assert (unpublished / ".target").read_text() == "local\n"


@pytest.mark.parametrize("name", ["why?/output", "a?b=c", "back\\slash"])
def test_a_warehouse_can_be_written_whatever_its_folder_is_called(tmp_path, name):
    output = tmp_path / name
    for count in (1, 2):
        with duckdb.connect(claim(output)) as connection:
            connection.execute(f"create table table_{count} as select 1")
        lock.release(output)
        with duckdb.connect((output / "indices.duckdb").resolve(), read_only=True) as connection:
            assert len(connection.sql("show tables").fetchall()) == count
            assert holds_warehouse(output, connection)
    shutil.rmtree(output)
    with duckdb.connect(claim(output)) as connection:
        assert connection.sql("show tables").fetchall() == []
    lock.release(output)


def test_a_killed_build_a_second_build_and_the_same_day_again(story, tmp_path):
    output = copy_of(story[MAY], tmp_path)
    before = published(output)
    write_csv(tmp_path / "input" / "sales.csv", records(MAY)[::-1])
    command, options = dbt_command(tmp_path, data_dir="input", as_of=MAY, publish=True)
    with subprocess.Popen(command, stdout=subprocess.PIPE, **options) as first:
        try:
            assert any("START" in line and "int_estimates" in line for line in first.stdout)
            first.send_signal(signal.SIGSTOP)
            second = build(tmp_path, ok=False, as_of=MAY, publish=True)
        finally:
            first.kill()
    assert "another build is running in this folder" in second.log
    assert "Traceback" not in second.log
    assert published(output) == before

    again = build(tmp_path, as_of=MAY, publish=True)
    assert "already released, with the same result" in again.log
    assert contents(output / "releases") == before[0]


def test_a_warehouse_that_is_held_open_points_to_current(june):
    with duckdb.connect(june / "indices.duckdb", read_only=True):
        done = publisher(june)
    assert "is open in another program" in done.stdout
    assert "output/current/" in done.stdout


def test_half_a_warehouse_is_set_aside(tmp_path):
    (tmp_path / "indices.duckdb").write_bytes(b"\0" * 100)
    duckdb.connect(claim(tmp_path)).close()
    lock.release(tmp_path)
    assert (tmp_path / "indices.duckdb.damaged").stat().st_size == 100


def test_an_output_dir_that_is_deleted_during_the_build(june):
    with duckdb.connect(claim(june)) as connection:
        given = request(connection)
        settings = json.dumps({"output_dir": str(june)})
        connection.execute("update main_input.settings set settings = ?", [settings])
        (june / "indices.duckdb").unlink()
        with pytest.raises(InputError, match="duckdb was removed or replaced while the build ran"):
            publish(connection, given)
        shutil.rmtree(june)
        june.mkdir()
        with pytest.raises(InputError, match="output was removed or replaced while the build ran"):
            publish(connection, given)
    lock.release(june)
    assert not (june / "current").exists()


def test_the_plugin_takes_its_vars_from_dbt_project_yml_too(tmp_path, monkeypatch):
    scoped = {"output_dir": "{{ env_var('INDEX_RESULTS') }}"}
    written = {"output_dir": "unscoped", "memory_limit": "300MB", "property_indices": scoped}
    (tmp_path / "dbt_project.yml").write_text(json.dumps({"vars": written}))
    set_invocation_context({"INDEX_RESULTS": str(tmp_path / "results")})
    placing = plugin.Plugin("indices", {})
    placing._places_warehouse = True

    for given, limit in (({}, "300MB"), ({"memory_limit": "1GB"}, "1000MB")):
        flags = SimpleNamespace(VARS=given, PROJECT_DIR=tmp_path)
        monkeypatch.setattr(plugin, "get_flags", lambda flags=flags: flags)
        credentials, config = SimpleNamespace(path="output/indices.duckdb"), {}
        placing.update_connection_config(credentials, config)
        lock.release(tmp_path / "results")
        assert Path(credentials.path) == tmp_path / "results" / "indices.duckdb"
        assert config["memory_limit"] == limit


def test_an_output_dir_that_cannot_be_made(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="can't be made or written to"):
        claim(tmp_path / "file" / "output")


def test_a_past_day_is_rebuilt_from_later_files(story, june):
    before = contents(june / "releases")
    write_config(june.parent / "input", synthetic=True, indices=indices(MAY))
    rebuilt = build(june.parent, as_of=MAY)
    query = "select * from index_values where index_id in ('full', 'frozen', 'window', 'flats')"
    assert set(rebuilt.rows(query)) == set(story[MAY].rows(query))
    assert rebuilt.rows("select distinct cast(as_of as varchar) from index_vintages") == [(APRIL,)]
    assert contents(june / "releases") == before


def test_a_failed_gate_and_a_run_without_gates_publish_nothing(june):
    before = published(june)
    # Every frozen period has lost its records, so June has nothing to be linked to.
    frozen = [index("frozen", revisions="frozen"), index("euros", "euros", revisions="frozen")]
    write_config(june.parent / "input", indices=frozen)
    sale = {"market": "main", "date": "2024-06-10", "price": 100}
    dollars = {"market": "euros", "date": "2024-02-10", "price": 120, "currency": "USD"}
    write_csv(june.parent / "input" / "sales.csv", [sale, dollars])
    variables = {"as_of": "2024-07-05", "publish": True}

    assert "Nothing was published" in build(june.parent, "run", ok=False, **variables).log
    part = build(june.parent, "build", "--select", "index_vintages", ok=False, **variables)
    assert "Nothing was published" in part.log
    failed = build(june.parent, ok=False, **variables)
    assert "2024-06 can't be linked on. That needs a restatement" in failed.log
    assert "euros has frozen levels in EUR per property, and is now in USD per" in failed.log
    assert published(june) == before
