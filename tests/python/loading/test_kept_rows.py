"""A second load into one warehouse reads only what is new, and gives what a first load would."""

import json
import os

import duckdb
import pytest

from builds import write_config
from property_indices.loading import records
from property_indices.loading.run import load_tables

HEADER = "record_id,date,price,district\n"
INDEX = {"id": "homes", "method": "median", "per": "property"}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "b.csv").write_text(HEADER + "1,01/02/2020,100,north\n2,01/03/2020,200,south\n")
    (tmp_path / "c.csv").write_text(HEADER + "3,01/04/2020,300,north\n")
    configure(tmp_path)
    return tmp_path


def configure(folder, date_format="%d/%m/%Y", **keys):
    sources = [{"files": "*.csv", "date_format": date_format}]
    write_config(folder, sources=sources, indices=[INDEX], **keys)


class Warehouse:
    def __init__(self, folder, patch):
        self.db, self._folder, self._read = duckdb.connect(), folder, []
        insert = records._insert

        def noted(load, plan, *rest):
            self._read.append(plan.opened.file.name)
            return insert(load, plan, *rest)

        patch.setattr(records, "_insert", noted)
        assert self.load() == ["b.csv", "c.csv"]

    def load(self):
        """The files that had to be read."""
        self._read.clear()
        self.files = load_tables(self.db, "main", json.dumps({"data_dir": str(self._folder)})).files
        return list(self._read)

    def column(self, name):
        names = {file["file_key"]: file["file"] for file in self.files}
        assert len(names) == len(self.files)
        rows = self.db.sql(
            f"select file_key, line, cast({name} as varchar) from records"
        ).fetchall()
        return [value for *_, value in sorted((names[key], *rest) for key, *rest in rows)]


@pytest.fixture
def warehouse(folder, monkeypatch):
    return Warehouse(folder, monkeypatch)


def test_only_a_new_file_is_read_wherever_its_name_sorts(folder, warehouse):
    before = warehouse.files
    assert warehouse.load() == []
    assert warehouse.files == before
    (folder / "a.csv").write_text(HEADER + "4,01/05/2020,400,south\n")

    assert warehouse.load() == ["a.csv"]
    assert warehouse.column("price") == ["400.0", "100.0", "200.0", "300.0"]


def test_a_file_that_changed_with_its_size_and_time_kept_is_read_again(folder, warehouse):
    path = folder / "b.csv"
    before = path.stat()
    path.write_text(path.read_text().replace("200", "900"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))

    assert warehouse.load() == ["b.csv"]
    assert warehouse.column("price") == ["100.0", "900.0", "300.0"]


def test_a_removed_file_leaves_no_rows_and_no_gap_in_the_keys(folder, warehouse):
    (folder / "b.csv").unlink()

    assert warehouse.load() == []
    assert warehouse.db.sql("select record_key, price from records").fetchall() == [(0, 300)]


def test_another_option_reads_the_files_again(folder, warehouse):
    configure(folder, "%m/%d/%Y")

    assert warehouse.load() == ["b.csv", "c.csv"]
    assert warehouse.column("date") == ["2020-01-02", "2020-01-03", "2020-01-04"]


def test_a_change_in_a_joined_table_or_a_correction_reaches_the_records(folder, warehouse):
    (folder / "reference").mkdir()
    table, corrections = folder / "reference" / "cities.csv", folder / "reference/corrections.csv"
    table.write_text("district,city\nnorth,Aix\nsouth,Pau\n")
    corrections.write_text("record_id,column,value\n3,price,330\n")
    joins = [{"file": "reference/cities.csv", "keys": ["district"]}]
    configure(folder, joins=joins, derive={"price": "price * 2"})
    warehouse.load()
    assert warehouse.load() == []

    table.write_text("district,city\nnorth,Pau\nsouth,Aix\n")
    warehouse.load()
    assert warehouse.column("city") == ["Pau", "Aix", "Pau"]

    corrections.write_text("record_id,column,value\n3,price,350\n")
    warehouse.load()
    assert warehouse.column("price") == ["200.0", "400.0", "700.0"]


@pytest.mark.parametrize(
    "damage",
    [
        "delete from kept_files where file_key = (select max(file_key) from kept_files)",
        "delete from stored_records where price = 100",
        "drop table stored_records",
        "drop table kept_files",
    ],
)
def test_what_a_kill_could_leave_is_mended(warehouse, damage):
    warehouse.db.execute(damage)

    assert warehouse.load()
    assert warehouse.column("price") == ["100.0", "200.0", "300.0"]


def test_a_warehouse_whose_records_are_a_table_is_taken_over(warehouse):
    warehouse.db.execute("drop view records; alter table stored_records rename to records")

    assert warehouse.load() == ["b.csv", "c.csv"]
    assert warehouse.column("price") == ["100.0", "200.0", "300.0"]
