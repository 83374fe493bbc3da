"""Records from a database, through the loader alone."""

import json
from datetime import date

import duckdb
import pytest
import yaml
from click.testing import CliRunner

import office
from builds import load, write_config, write_csv
from property_indices.cli import main
from property_indices.common.databases import cause_of
from property_indices.common.errors import InputError
from property_indices.loading.run import load_tables
from servers import postgres

INDEX = {"id": "homes", "method": "median", "per": "property"}
only_postgresql = pytest.mark.parametrize("database", ["postgresql"], indirect=True)
only_sqlite = pytest.mark.parametrize("database", ["sqlite"], indirect=True)


def loaded(folder, *sources, index=INDEX):
    write_config(folder / "input", sources=list(sources), indices=[index])
    return load(folder / "input", output_dir=folder / "output")


def source(database, **keys):
    return {"connection": "DB", "driver": database.driver, **keys}


def sales(count):
    return [{"record_id": n, "date": date(2020, 1, 5), "price": 1000.0 + n} for n in range(count)]


@only_postgresql
def test_postgresqls_types_keep_their_meaning(database, tmp_path):
    database.run(
        "create type kind as enum ('Flät')",
        """
        create table sales as select
            12345678901234567890123::numeric as record_id, 1234.56::money as price,
            1.250::numeric(9, 3) as area_sqm, 3.0::numeric(2, 1) as grade, 'Flät'::kind as category,
            '00000000-0000-0000-0000-00000000002a'::uuid as property_id, 25.1::real as latitude,
            timestamptz '2020-01-31 21:30Z' as date, date 'infinity' as reported_date,
            false as arms_length, point(1, 2) as address, interval '1 day' as unused
        """,
    )
    records = loaded(tmp_path, source(database, table="sales", time_zone="Asia/Dubai"))
    expected = {
        "record_id": "12345678901234567890123",
        "price": 1234.56,
        "area_sqm": 1.25,
        "grade": "3",
        "category": "Flät",
        "property_id": "00000000-0000-0000-0000-00000000002a",
        "latitude": 25.1,
        "date": date(2020, 2, 1),
        "arms_length": False,
        "address": "(1,2)",
    }
    found = records.sql(f"select {', '.join(expected)} from records").fetchall()
    assert found == [tuple(expected.values())]
    assert records.sql("select bad_reported_date is not null from records").fetchall() == [(True,)]


@only_sqlite
def test_sqlites_late_and_mixed_types_lose_no_digit(database, tmp_path):
    database.run(
        "create table sales (date, price, area_sqm, city)",
        "insert into sales with recursive counted (n) as "
        "(select 1 union all select n + 1 from counted where n < 3000) "
        "select '2020-01-05', 1234567.89, 50, null from counted",
        "insert into sales values ('2020-01-05', 'ask', 50.125, 'Cork')",
    )
    records = loaded(tmp_path, source(database, table="sales"))
    query = "select price, area_sqm, city, count(*) from records group by all order by all"
    assert records.sql(query).fetchall() == [
        (1234567.89, 50, None, 3000),
        (None, 50.125, "Cork", 1),
    ]


def test_tables_queries_and_files_are_read_together(database, tmp_path):
    database.fill("Old Sales", [{"day": "2019-03-04", "paid": 7}])
    database.fill("sales", sales(70_000))
    write_csv(tmp_path / "input" / "more.csv", sales(2))
    records = loaded(
        tmp_path,
        source(database, table='"Old Sales"', columns={"date": "day", "price": "paid"}),
        source(database, table="sales"),
        source(database, query="select * from sales where price < 1003 -- 3% or so?"),
        source(database, query="select * from sales where price < 0;\n"),
        {"files": "*.csv"},
    )
    query = "select count(*), sum(price), max(line) from records group by file_key order by 1"
    total = 70_000 * 1000 + 69_999 * 35_000
    expected = [(1, 7, 1), (2, 2001, 3), (3, 3003, 3), (70_000, total, 70_000)]
    assert records.sql(query).fetchall() == expected
    assert records.sql("from notices").fetchall() == []


def test_check_reads_the_first_rows_and_writes_nothing(database, tmp_path, monkeypatch):
    database.fill("sales", sales(5000))
    sources = [
        source(database, table="sales"),
        source(database, query="select * from sales limit 9"),
    ]
    write_config(tmp_path / "input", sources=sources, indices=[INDEX], publish_to=source(database))
    monkeypatch.chdir(tmp_path)
    said = CliRunner().invoke(main, ["check", "input"])
    assert said.exit_code == 0, said.output
    assert [line.split() for line in said.output.splitlines()[1:3]] == [
        ["DB.sales", "records", "own", "first", "2,000"],
        ["DB.query_1", "records", "own", "9"],
    ]
    assert not (tmp_path / "output").exists()
    with pytest.raises(Exception, match="index_values"):
        database.rows("select * from index_values")


def test_init_describes_a_table_as_it_does_the_same_rows_in_a_file(database, tmp_path, monkeypatch):
    rows = [
        {"Sold On": date.fromisoformat(row["date"]), "Sale Price": row["price"]}
        | {"County": row["region"], "Floor Area m2": 40 + at % 9 * 7.5}
        for at, row in enumerate(office.sales())
    ]
    database.fill("deeds", rows)
    monkeypatch.chdir(tmp_path)
    write_csv(tmp_path / "file" / "deeds.csv", rows)
    (tmp_path / "table").mkdir()
    named = ["--connection", "DB", "--table", "deeds", "--driver", database.driver]
    for command in (["init", "file"], ["init", "table", *named], ["check", "table"]):
        said = CliRunner().invoke(main, command)
        assert said.exit_code == 0, said.output
    of_file, of_table = (
        yaml.safe_load((tmp_path / name / "indices.yml").read_text()) for name in ("file", "table")
    )
    assert of_table["indices"] == of_file["indices"]
    assert of_table["sources"][0]["table"] == "deeds"
    assert of_table["sources"][0]["columns"] == of_file["sources"][0]["columns"]
    assert [path.name for path in (tmp_path / "table").iterdir()] == ["indices.yml"]


@only_sqlite
def test_without_data_dir_the_sample_is_not_read(database, tmp_path):
    database.fill("sales", sales(3))
    definitions = json.dumps({"sources": [source(database, table="sales")], "indices": [INDEX]})
    given = json.dumps({"definitions": definitions, "output_dir": str(tmp_path / "output")})
    assert [file["file"] for file in load_tables(duckdb.connect(), "main", given).files] == [
        "DB.sales"
    ]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"table": "absent"}, "DB.absent: .*absent.*Check its entry"),
        ({"table": "sales; drop table sales"}, "is no table's name"),
        ({"table": "sales", "query": "select 1"}, "either `table` or `query`"),
        ({"table": "sales", "files": "a.csv"}, "no `files`"),
        ({"query": "select 1 as one"}, "it has no column date"),
        ({"table": "sales", "connection": "UNSET_DB"}, "variable UNSET_DB is not set"),
        ({"table": "sales", "driver": "absent"}, "pip install adbc-driver-absent"),
    ],
)
def test_a_mistake_is_named(database, tmp_path, keys, words):
    database.fill("sales", sales(1))
    with pytest.raises(InputError, match=words):
        loaded(tmp_path, source(database) | keys)


@only_postgresql
def test_a_fault_in_mid_stream_stops_the_load(database, tmp_path):
    query = (
        "select current_date as date, 1 / (2000000 - n) as price from generate_series(1, 2000000) n"
    )
    with pytest.raises(InputError, match="division by zero"):
        loaded(tmp_path, source(database, query=query))


@only_sqlite
def test_a_misspelt_path_makes_no_database(database, tmp_path):
    with pytest.raises(InputError, match="DB names no file"):
        loaded(tmp_path, source(database, table="sales"))
    assert not list(tmp_path.glob("*.db"))


@pytest.mark.parametrize(
    "address",
    [
        "postgresql://owner:Quince7@127.0.0.1:{port}/postgres",
        "postgresql://owner:Quince7%zzMedlar9@127.0.0.1:{port}/postgres",
        "postgresql://127.0.0.1:{port}/postgres?password=Quince7&Medlar9",
        "host=127.0.0.1 port={port} password=Quince7 Medlar9",
        "postgresql+psycopg://owner:Quince7@127.0.0.1:{port}/postgres?a=b",
    ],
)
def test_a_refused_address_gives_no_part_of_its_password(server, tmp_path, monkeypatch, address):
    monkeypatch.setenv("DB", address.format(port=server.port))
    with pytest.raises(InputError, match="no connection to DB") as raised:
        loaded(tmp_path, {"connection": "DB", "table": "sales"})
    assert not any(piece in str(raised.value) for piece in postgres.PASSWORD.split("@"))


def test_a_password_that_is_taken_for_a_host_is_hidden():
    error = OSError('could not translate host name "Medlar9@db" to address')
    said = cause_of(error, "postgresql://owner:Quince7@Medlar9@db/sales")
    assert said == 'could not translate host name "***@db" to address'


@pytest.mark.parametrize("address", ["postgresql://owner:Quince7@db/x", "user=a password=Quince7"])
def test_an_address_in_the_definitions_is_refused_unquoted(tmp_path, address):
    for document in (
        {"sources": [{"connection": address, "table": "sales"}]},
        {"sources": [address]},
        {"publish_to": {"connection": address}},
        {"publish_to": address},
    ):
        write_config(tmp_path, **document)
        with pytest.raises(InputError) as raised:
            load(tmp_path)
        assert "Quince7" not in str(raised.value)
