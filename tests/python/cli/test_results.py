"""`show` and `explain`."""

import csv
import io
import json
import re
import shutil

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from cli.commands import invoke


@pytest.fixture
def ask(sample_build):
    return lambda *words, code=0: invoke(*words, "--output", sample_build.output_dir, code=code)


def test_every_format_shows_the_warehouses_values(ask, sample_build):
    expected = sample_build.series("dubai_office")["index_value"].to_dict()

    as_json = json.loads(ask("show", "Dubai_Office", "--format", "json").stdout)
    as_csv = csv.DictReader(io.StringIO(ask("show", "dubai_office", "--format", "csv").stdout))
    notice, _, *lines = ask("show", "dubai_office").stdout.splitlines()

    assert {row["period"]: row["index_value"] for row in as_json} == expected
    assert {row["period"]: float(row["index_value"]) for row in as_csv} == expected
    assert [line.split()[2:4] for line in lines] == [[p, f"{v:.2f}"] for p, v in expected.items()]
    assert "synthetic" in notice


def test_a_segment_or_all_of_them(ask, sample_build):
    def segments(segment):
        said = ask("show", "dubai_residential", "--segment", segment, "--format", "json").stdout
        return {row["segment"] for row in json.loads(said)}

    query = "select segment from index_series where index_id = 'dubai_residential'"
    assert segments("Category=Villa") == {"category=villa"}
    assert segments("*") == {segment for (segment,) in sample_build.rows(query)}


def test_show_needs_no_warehouse_and_neutralises_formulas(tmp_path, sample_build):
    values = pq.read_table(sample_build.output_dir / "current" / "index_values.parquet")[:1]
    at = values.column_names.index("note")
    (tmp_path / "current").mkdir()
    values = values.set_column(at, "note", pa.array(["=1+1\x1b[2J"]))
    pq.write_table(values, tmp_path / "current" / "index_values.parquet")

    assert ",'=1+1" in invoke("show", "--output", tmp_path, "--format", "csv").stdout
    assert invoke("show", "--output", tmp_path).stdout.endswith("=1+1 [2J\n")


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["show", "dubai_ofice"], "Did you mean 'dubai_office'?"),
        (["show", "dubai_residential", "--segment", "villa"], "Did you mean 'category=villa'?"),
        (["explain", "dubai_ofice", "2016-Q2"], "Did you mean 'dubai_office'?"),
        (["explain", "dubai_office", "2016-05"], "It runs from 2015-Q1 to 2018-Q4."),
        (["explain", "dubai_office", "--record", "x' or 1=1"], "read no record"),
    ],
)
def test_a_mistake_gets_a_way_on(ask, words, expected):
    assert expected in ask(*words, code=1).stderr


@pytest.mark.parametrize("words", [["show"], ["explain", "homes", "2016"]])
def test_before_any_build(tmp_path, words):
    assert "propindex build" in invoke(*words, "--output", tmp_path, code=1).stderr
    assert list(tmp_path.iterdir()) == []


def test_explain_lists_the_records_and_the_factors_and_changes_nothing(tmp_path, sample_build):
    warehouse = shutil.copy(sample_build.output_dir / "indices.duckdb", tmp_path / "indices.duckdb")
    before = warehouse.read_bytes()
    value = sample_build.series("dubai_office").loc["2016-Q2"]

    said = invoke("explain", "dubai_office", "2016q2", "--limit", 0, "--output", tmp_path).stdout

    assert f"dubai_office, 2016-Q2: {value['index_value']:.2f}" in said
    used, left_out = said.partition("\nUsed:\n")[2].split("\n\nLeft out:\n")
    assert len(used.splitlines()) - 1 == value["observations"]
    assert "outlier" in left_out
    assert re.search(r"^price +[-+]\d", said, re.MULTILINE)
    assert re.search(r"^ln\(area_sqm\) +[-+]\d", said, re.MULTILINE)
    assert warehouse.read_bytes() == before


def test_explain_takes_any_method_and_defaults_to_the_latest_value(ask, sample_build):
    latest = sample_build.rows(
        "select index_id, max(period) from index_values "
        "where segment = 'all' and index_value is not null group by 1"
    )

    for index_id, period in latest:
        assert f"{index_id}, {period}: " in ask("explain", index_id).stdout


def test_explain_lists_a_panels_returns(ask, sample_build):
    said = ask("explain", "cyprus_value", "2010-Q2", "--limit", 0).stdout

    listed = re.findall(r"^panel/\S+:\d+", said, re.MULTILINE)
    assert len(listed) == sample_build.series("cyprus_value").observations["2010-Q2"]
    assert "used by cyprus_value" in ask("explain", "cyprus_value", "--record", listed[0]).stdout


def test_one_record_is_followed_by_its_id_or_its_line(ask, sample_build):
    [(record_id, file, line)] = sample_build.rows(
        "select record_id, file, line from observation_audit "
        "where index_id = 'dubai_office' and reason = 'outlier' order by all limit 1"
    )

    for record in (record_id, f"{file}:{line}"):
        said = ask("explain", "dubai_office", "--record", record).stdout
        assert f"{file}, line {line}: left out of dubai_office as outlier" in said
