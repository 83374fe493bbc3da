"""One build that reads two databases and lands in one, and then its last step alone."""

import json
import os
import random
import shutil
import signal
import subprocess
from datetime import date
from types import SimpleNamespace

import duckdb
import pytest

import warm
from builds import build, write_config, write_csv
from office import sales
from property_indices.common.errors import InputError
from property_indices.loading.check import check_input
from property_indices.publishing import landing
from property_indices.releases import verify
from property_indices.report.build import Build
from releases import publisher
from servers import Database, postgres

AS_OF = "2022-02-15"
PLACES = ("csv", "postgresql", "sqlite")
HEADLINES = "select index_id, period, index_value from index_values where segment = 'all'"


def write_input(work, sources, **document):
    """The same sales in each place, in another order, with an index of each."""
    for seed, place in enumerate(PLACES):
        rows = [row | {"area_sqm": 40 + at % 7 * 1.1} for at, row in enumerate(sales())]
        rows = [row | {"record_id": f"{place} {row['record_id']}", "address": None} for row in rows]
        rows = [row | {"date": date.fromisoformat(row["date"]), "market": place} for row in rows]
        random.Random(seed).shuffle(rows)
        if place in sources:
            sources[place].fill("sales", rows)
        else:
            write_csv(work / "input" / f"{place}.csv", rows)
    index = {"method": "hedonic", "numeric": ["ln(area_sqm)"], "categorical": ["region"]}
    index |= {"formula": "time_dummy", "by": ["region"], "min_observations": 5}
    write_config(
        work / "input",
        synthetic=True,
        sources=[{"files": "**/*"}]
        + [{"connection": place.upper(), "driver": place, "table": "sales"} for place in sources],
        indices=[index | {"id": place, "where": {"market": place}} for place in PLACES],
        **document,
    )
    loan = {"property_id": "p1", "index_id": "csv", "date": "2020-02-01", "value": 100}
    write_csv(work / "input" / "reference" / "holdings.csv", [loan | {"branch": 'O\'Hara "1"'}])


@pytest.fixture(scope="module")
def built(request, tmp_path_factory):
    """Where there is no PostgreSQL, a CSV and SQLite take its parts."""
    work = tmp_path_factory.mktemp("databases")
    sources = {"sqlite": Database("sqlite", str(work / "sales.db"))}
    if postgres.INITDB:
        sources["postgresql"] = Database.on(request.getfixturevalue("server"), "built")
    target = sources.get("postgresql", sources["sqlite"])
    write_input(work, sources, publish_to={"connection": "BI_DB", "driver": target.driver})
    with pytest.MonkeyPatch.context() as patch:
        for place, one in (sources | {"bi_db": target}).items():
            patch.setenv(place.upper(), one.address)
        patch.setenv("DBT_LOG_LEVEL_FILE", "debug")
        done = build(work, as_of=AS_OF, publish=True, export_records=True)
    return SimpleNamespace(work=work, done=done, target=target, current=work / "output" / "current")


def exported(folder, query=HEADLINES):
    with duckdb.connect() as connection:
        connection.read_parquet(str(folder / "index_values.parquet")).create_view("index_values")
        return sorted(connection.sql(query).fetchall())


def test_the_figures_are_those_of_a_csv_to_the_last_digit(built):
    first, *others = (
        built.done.rows(
            "select segment, period, index_value, ci_low from index_values where index_id = ? "
            "order by all",
            place,
        )
        for place in PLACES
    )
    assert others == [first, first]
    # The planted rise is 2% a quarter.
    assert built.done.series("sqlite").index_value["2021-Q4"] == pytest.approx(115.0, rel=0.01)
    assert "Landed: " in built.done.log


def test_the_build_lands_its_tables_with_keys_and_comments(built, server):
    assert sorted(built.target.rows(HEADLINES)) == exported(built.current)
    query = """
        select attrelid::regclass::text || '.' || attname, col_description(attrelid, attnum)
        from pg_attribute
        where attnum > 0 and attrelid in (select table_name::regclass from landed_tables)
    """
    comments = dict(built.target.rows(query))
    assert comments["index_values.period_start"] == "The period's first day."
    assert [column for column, text in comments.items() if not text] == []
    query = "select pg_typeof(period_start)::text, pg_typeof(is_final)::text from index_values"
    assert built.target.rows(query)[0] == ("date", "boolean")


def test_no_file_holds_the_password(built, server):
    files = [path for path in built.work.rglob("*") if path.is_file()]
    assert {"dbt.log", "indices.duckdb", "POSTGRESQL.sales.parquet"} <= {one.name for one in files}
    piece = postgres.PASSWORD.split("@")[0]
    assert piece not in built.done.log
    assert [path for path in files if piece.encode() in path.read_bytes()] == []


@pytest.mark.slow
def test_a_release_verifies_with_the_databases_gone(built):
    """No variable has an address now, so a connection would be an error."""
    assert not {"POSTGRESQL", "SQLITE", "BI_DB"} & os.environ.keys()
    result = verify(built.work / "output" / "releases" / AS_OF)
    assert result.ok, result.problems


@pytest.fixture
def work(built, database, tmp_path):
    """A copy of the build as it was before it wrote results, which lands in `database`."""
    work = tmp_path / "work"
    shutil.copytree(built.work / "input", work / "input")
    shutil.copytree(
        built.work / "output" / "releases" / AS_OF / "databases", work / "output" / ".databases"
    )
    shutil.copy(built.work / "output" / "indices.duckdb", work / "output")
    to = json.dumps({"connection": "DB", "driver": database.driver})
    with duckdb.connect(work / "output" / "indices.duckdb") as connection:
        connection.execute("update main_input.settings set publish_to = ?", [to])
    return work


@pytest.fixture
def land(built, database, work):
    """Land the build's `current/`, or another folder."""

    def land(folder=built.current, target="local", **keys):
        to = json.dumps({"connection": "DB", "driver": database.driver, **keys})
        with duckdb.connect(work / "output" / "indices.duckdb") as connection:
            connection.execute("update main_input.settings set publish_to = ?", [to])
            request = publisher.request(connection) | {"target": target}
            return landing.land(Build.from_request(connection, request), folder, request)

    return land


def test_a_later_landing_keeps_views_and_adds_columns(built, database, land):
    land()
    database.run(
        f"create view chart as {HEADLINES}",
        "update index_values set index_value = 1",
        "insert into index_values (index_id, segment, period) values ('gone', 'all', '2020')",
        "alter table index_values drop column is_latest",
        "alter table index_values add column remark text",
    )
    land()
    assert sorted(database.rows("select * from chart")) == exported(built.current)
    query = "select distinct period, remark from index_values where is_latest and segment = 'all'"
    assert database.rows(query) == [("2022-Q1", None)]
    with duckdb.connect() as connection:
        for path in built.current.glob("*.parquet"):
            rows = len(connection.read_parquet(str(path)))
            assert database.rows(f"select count(*) from {path.stem}") == [(rows,)]
    branch = "select attributes ->> 'branch' from revaluations"
    assert database.rows(branch) == [('O\'Hara "1"',)]
    with pytest.raises(Exception, match=r"(?i)unique"):
        database.run("insert into index_values select * from index_values")


def test_a_nul_lands_as_the_sign_for_an_unknown_character(database, land, tmp_path):
    text = r"'a' || chr(0) || '\u0000'"
    query = f"select {text} as note, map {{'branch': {text}}} as attributes"
    duckdb.sql(query).write_parquet(str(tmp_path / "revaluations.parquet"))
    land(tmp_path)
    landed = database.rows("select note, attributes ->> 'branch' from revaluations")
    assert landed == [("a\ufffd\\u0000",) * 2]


def test_a_table_that_two_indices_read_is_one_input_file(tmp_path):
    """`file` is the primary key of `input_files`."""
    write_csv(tmp_path / "sales.csv", sales())
    write_csv(tmp_path / "reference" / "stocks.csv", [{"region": "a", "year": 2020, "weight": 1}])
    index = {"method": "median", "per": "property"}
    index |= {"aggregate": {"strata": ["region"], "weights": "stocks"}}
    write_config(tmp_path, indices=[index | {"id": name} for name in "ab"])
    checked = check_input(json.dumps({"data_dir": str(tmp_path)}))
    assert [file.name for file in checked.files] == ["reference/stocks.csv", "sales.csv"]


def test_a_public_landing_leaves_nothing_private(built, database, land):
    land()
    land(public=True)
    assert sorted(database.rows(HEADLINES)) == exported(built.current / "public")
    assert exported(built.current / "public") != exported(built.current)
    for name in ("revaluations", "index_records", "input_files"):
        assert database.rows(f"select count(*) from {name}") == [(0,)]
    assert database.rows("select count(records_added) from index_revisions") == [(0,)]


@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
@pytest.mark.parametrize("public", [False, True])
def test_the_keys_hold_for_the_shipped_families(sample_build, database, land, public):
    current = sample_build.output_dir / "current"
    land(current, public=public)
    assert sorted(database.rows(HEADLINES)) == exported(current / "public" if public else current)


def test_the_warehouse_has_a_format_that_duckdb_1_opens(built):
    query = "select tags['storage_version'] from duckdb_databases() where path is not null"
    assert built.done.rows(query) == [("v1.3.0+",)]


def test_the_rows_of_others_are_never_deleted(database, land):
    if database.driver == "postgresql":
        database.run("create schema indices")
    database.run("create table warnings as select 'mine' as message")
    with pytest.raises(InputError, match="has a table warnings with rows that no build landed"):
        land()
    assert database.rows("select * from warnings") == [("mine",)]
    database.run("alter table warnings rename to mine")
    land()
    with pytest.raises(InputError, match="belongs to the dbt target local"):
        land(target="dev")
    if database.driver == "postgresql":
        database.run("create table notes (key text references index_series on delete cascade)")
        with pytest.raises(InputError, match="notes_key_fkey would delete"):
            land()


@pytest.mark.parametrize("database", ["postgresql"], indirect=True)
def test_a_schema_may_have_any_name_and_no_other_is_taken_for_it(database, land):
    land(schema='B1I "x"; --')
    land(schema='B_I "x"; --')
    assert database.rows('select count(*) from "B_I ""x""; --".index_series') == [(12,)]


def publish(work, *options):
    return warm.run([publisher.__file__, *options], work, stderr=subprocess.STDOUT)


def test_a_kill_in_mid_landing_changes_nothing_and_the_next_build_mends_it(
    built, database, work, land
):
    land()
    database.run("update index_values set index_value = 1")
    # At the descriptions of `warnings`, when all the tables before it have been replaced.
    killed = publish(work, "--kill", "property_indices.publishing.landing:tidy:8")
    assert killed.returncode == -signal.SIGKILL, killed.stdout
    assert database.rows("select distinct index_value from index_values") == [(1,)]
    assert not {"current", "releases"} & {path.name for path in (work / "output").iterdir()}

    assert "Released: " in publish(work).stdout
    assert sorted(database.rows(HEADLINES)) == exported(built.current)
    database.run("delete from index_values")
    assert "already released" in publish(work).stdout
    assert sorted(database.rows(HEADLINES)) == exported(built.current)


@pytest.mark.parametrize("database", ["postgresql"], indirect=True)
def test_a_server_that_stops_in_mid_landing_keeps_the_old_tables(
    built, database, server, work, land, monkeypatch
):
    land()
    database.run("update index_values set index_value = 1")
    replace = landing._Schema.replace

    def stopping(schema, name, *arguments):
        replace(schema, name, *arguments)
        if name == "index_values":
            server.stop()

    try:
        with monkeypatch.context() as patch, pytest.raises(InputError, match="are whole"):
            patch.setattr(landing._Schema, "replace", stopping)
            land()
        failed = publish(work)
    finally:
        server.start()
    assert failed.returncode == 1
    assert "Nothing was published: publish_to: no connection to DB" in failed.stdout
    assert not (work / "output" / "releases").exists()
    assert database.rows("select distinct index_value from index_values") == [(1,)]
    land()
    assert sorted(database.rows(HEADLINES)) == exported(built.current)


@pytest.mark.slow
def test_a_failed_gate_lands_nothing(database, land, tmp_path):
    land()
    before = database.rows("select * from index_values")
    rows = [row | {"area_sqm": 50} for row in sales()]
    database.fill("sales", rows[::2] + [row | {"currency": "GBP"} for row in rows[1::2]])
    keys = {"connection": "DB", "driver": database.driver}
    index = {"id": "homes", "method": "median", "per": "property"}
    write_config(
        tmp_path / "input", sources=[keys | {"table": "sales"}], publish_to=keys, indices=[index]
    )
    assert "GBP" in build(tmp_path, ok=False).log
    assert database.rows("select * from index_values") == before
