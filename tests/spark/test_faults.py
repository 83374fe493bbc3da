"""Each fault gives one message. The loader meets most of them, so these need no whole build."""

import json
import socket
from datetime import UTC, date, datetime
from functools import partial

import duckdb
import grpc
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyspark.sql.connect.client.retries import Retrying

from builds import write_config
from cli.commands import propindex
from property_indices.common.errors import InputError
from property_indices.definitions.settings import parse_settings
from property_indices.loading.on_spark import start_spark
from property_indices.loading.run import load_tables
from property_indices.spark import running, session
from property_indices.spark.address import without_options
from property_indices.spark.source import Source

MEDIAN = {"id": "homes", "method": "median", "per": "property"}


@pytest.fixture
def load(address, tmp_path):
    def run(index=MEDIAN, **variables):
        write_config(tmp_path / "input", indices=[index])
        with without_options(address) as place, duckdb.connect() as db:
            given = {"data_dir": tmp_path / "input", "spark": place, "spark_dir": tmp_path / "dir"}
            text = json.dumps(given | variables, default=str)
            running.allow()
            start_spark(db, "main", parse_settings(text))
            return load_tables(db, "main", text).files

    yield run
    running.stop()


def test_a_missing_table(load):
    with pytest.raises(InputError, match=r"could not read no_sales, .*cannot be found"):
        load(records_table="no_sales")


def test_dates_that_are_text(load, tmp_path):
    pq.write_table(pa.table({"date": ["01/02/2020"], "price": [1]}), tmp_path / "sales.parquet")
    with pytest.raises(InputError, match="'date' holds string, and is needed as a date"):
        load(records_table=tmp_path / "sales.parquet")


@pytest.mark.parametrize(
    ("mark", "below", "message"),
    [
        ("_delta_log/00000000000000000000.json", "/*.parquet", "a part of the Delta table"),
        # This cluster has no Delta Lake.
        ("_delta_log/00000000000000000000.json", "", "could not read .*data source: delta"),
        (".hoodie/hoodie.properties", "", "is a Hudi table"),
        ("metadata/v1.metadata.json", "/*.parquet", "is an Iceberg table"),
    ],
)
def test_the_files_of_a_table_with_a_log_are_not_read(load, tmp_path, mark, below, message):
    (tmp_path / "deeds" / mark).parent.mkdir(parents=True)
    (tmp_path / "deeds" / mark).write_text("{}")
    pq.write_table(pa.table({"price": [1]}), tmp_path / "deeds" / "part.parquet")
    with pytest.raises(InputError, match=message):
        load(records_table=f"{tmp_path}/deeds{below}")


def test_derive_reads_a_tables_text_by_the_sources_keys(address, tmp_path):
    cells = {"amount": ["1.200", "950,5", "POA"], "stamp": ["31/03/2023 22:00 +0100"] * 3}
    cells["sent"] = [datetime(2023, 4, 30, 22, tzinfo=UTC)] * 3
    pq.write_table(pa.table(cells), table := tmp_path / "sales.parquet")
    derive = {"price": "nullif(amount, 'POA')", "area_sqm": "trim(amount)"}
    derive |= {"date": "strptime(stamp, '%d/%m/%Y %H:%M %z')", "reported_date": "sent"}
    source = {"decimal": ",", "time_zone": "Asia/Dubai", "derive": derive}
    write_config(tmp_path / "input", sources=[source | {"files": table.as_uri()}], indices=[MEDIAN])
    with without_options(address) as place, duckdb.connect() as db:
        given = {"data_dir": tmp_path / "input", "spark": place, "spark_dir": tmp_path / "dir"}
        text = json.dumps(given | {"records_table": table.as_uri()}, default=str)
        running.allow()
        start_spark(db, "main", parse_settings(text))
        query = "select price, area_sqm, date, reported_date from main.records order by line"
        found = load_tables(db, "main", text).sums(query)
    running.stop()

    assert [tuple(row.values()) for row in found] == [
        (number, number, date(2023, 4, 1), date(2023, 5, 1)) for number in (1200, 950.5, None)
    ]


@pytest.mark.parametrize("kind", ["path", "table", "view"])
def test_parquet_is_read_in_place_until_it_changes(remote, tmp_path, kind):
    (lake := tmp_path / "lake").mkdir()
    for part, prices in (("a", [10, 20]), ("b", [30])):
        pq.write_table(pa.table({"price": prices}), lake / f"{part}.parquet")
    session, name = remote.session, f"sales_{remote.build[-12:]}"
    session.sql(f"create table {name} using parquet location '{lake}'")
    session.sql(f"create temporary view seen as select * from {name}")
    given = {"path": str(lake), "table": name, "view": "seen"}[kind]

    source = Source.open(session, given, str(tmp_path / "copy"))
    pq.write_table(pa.table({"price": [5]}), lake / "added.parquet")
    source.require_unchanged(session)
    prices, lines = zip(*sorted(source.rows(session).collect()), strict=True)

    assert (prices, sorted(lines)) == ((10, 20, 30), [1, 2, 3])
    assert (tmp_path / "copy").exists() == (kind == "view")
    if kind != "view":
        assert lines == (1, 2, 3)
        pq.write_table(pa.table({"price": [31]}), lake / "b.parquet")
        with pytest.raises(InputError, match=r"b\.parquet was rewritten or removed"):
            source.require_unchanged(session)


def test_boosted_refuses(load):
    with pytest.raises(InputError, match="doesn't run on Spark"):
        load({"id": "homes", "method": "boosted", "numeric": ["area_sqm"]})


def test_a_cluster_needs_a_folder(load):
    with pytest.raises(InputError, match="Set the var spark_dir"):
        load(spark_dir=None)


def test_no_java(monkeypatch, tmp_path):
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    with pytest.raises(InputError, match="needs Java 17"):
        session.connect("local[1]")


def test_a_lost_session(remote):
    remote.session.client.release_session()
    with pytest.raises(InputError, match="was lost"), remote.faults("count"):
        remote.session.range(1).count()


def test_an_older_server_is_refused_by_its_version(address, monkeypatch):
    monkeypatch.setattr("pyspark.sql.connect.session.SparkSession.version", "4.1.1")

    with (
        without_options(address) as place,
        pytest.raises(InputError, match=r"4\.1\.1, and .* 4\.2"),
    ):
        session.connect(place)


def test_an_outage_of_some_seconds_is_waited_out(remote, monkeypatch):
    class Outage(grpc.RpcError):
        def code(self):
            return grpc.StatusCode.UNAVAILABLE

        def trailing_metadata(self):
            return None

    waited, answer = [], remote.session.client._stub.Config

    def after_a_minute(*arguments, **keywords):
        if sum(waited) < 60:
            raise Outage
        return answer(*arguments, **keywords)

    retrying = "pyspark.sql.connect.client.core.Retrying"
    monkeypatch.setattr(retrying, partial(Retrying, sleep=waited.append))
    monkeypatch.setattr(remote.session.client._stub, "Config", after_a_minute)

    assert remote.session.conf.get("spark.sql.session.timeZone") == "UTC"
    assert sum(waited) >= 60


def test_a_wrong_address_is_told_without_its_token(tmp_path):
    write_config(tmp_path / "input", indices=[MEDIAN])
    # It is bound and not listening, so nothing else can answer there.
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        place = f"sc://localhost:{closed.getsockname()[1]}"
        options = ["--spark", f"{place}/;token=open-sesame", "--spark-dir", str(tmp_path / "dir")]
        done = propindex(tmp_path, "build", "input", "--records-table", "sales", *options, code=1)

    assert f"Error: No Spark Connect server answers at {place} (" in done.stderr
    assert not (tmp_path / "output" / "current").exists()
    written = [path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()]
    assert not any(b"open-sesame" in text for text in [*written, done.stderr.encode()])
