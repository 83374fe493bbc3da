"""A build that fails says why, in plain words, and leaves `current/` as it was."""

import shutil

import pytest

from builds import build, write_config, write_csv


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def work(sample_build, tmp_path):
    """A folder that holds an earlier build's warehouse and results."""
    shutil.copytree(sample_build.output_dir, tmp_path / "output")
    before = contents(tmp_path / "output" / "current")
    yield tmp_path
    assert contents(tmp_path / "output" / "current") == before


def sales(count, **columns):
    return [{"date": "2020-01-15", "price": 100 + at, **columns} for at in range(count)]


def test_a_mistake_in_the_input_is_one_message_with_no_traceback(work):
    write_csv(work / "input" / "sales.csv", sales(40))
    write_config(work / "input", indices=[{"id": "homes", "method": "hedonic", "frequncy": "x"}])

    log = build(work, ok=False).log

    assert "indices.yml: index 'homes': unknown key 'frequncy'. Did you mean 'frequency'?" in log
    assert "Traceback" not in log
    assert " ERROR=1 " in log


def test_gates_name_unreadable_lines_and_an_id_among_the_variables(work):
    rows = [row | {"flat": f"no {at}"} for at, row in enumerate(sales(600))]
    write_csv(work / "input" / "good.csv", rows)
    write_csv(work / "input" / "bad.csv", sales(18) + sales(1, date="1416-05-05"))
    write_csv(work / "input" / "on the limit.csv", sales(19) + sales(1, price="NaN"))
    write_config(work / "input", indices=[{"id": "a", "method": "hedonic", "categorical": "flat"}])

    log = build(work, ok=False).log

    assert "Error: bad.csv: 1 of 19 rows are unreadable" in log
    assert "Line 20: date is 1416-05-05." in log
    assert "Error: on the limit.csv" not in log
    assert "Error: Index a: categorical: too many terms for a regression. flat has 601" in log


def test_two_currencies_in_one_index_stop_the_build(work):
    write_csv(work / "input" / "sales.csv", sales(40, currency="aed") + sales(1, price="€250"))
    write_config(work / "input", indices=[{"id": "a", "method": "hedonic"}])

    log = build(work, ok=False).log

    assert "Index a mixes currencies: AED (sales.csv, line 2), EUR (sales.csv, line 42)" in log


def test_a_build_with_no_value_fails_and_says_where_the_rows_went(work):
    write_csv(work / "input" / "sales.csv", sales(5) + sales(3, deal="rent"))
    write_config(work / "input", indices=[{"id": "a", "method": "hedonic"}])

    log = build(work, ok=False).log

    assert "No index has any value." in log
    assert "a: its rows are 5 used, 3 out_of_scope (by its deal)." in log
    assert "Thin: 5 records, of 30 needed." in log
