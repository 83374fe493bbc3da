"""`propindex check`."""

import sys

import pandas as pd
import pytest

from builds import ROOT, write_config, write_csv
from cli.commands import invoke, run

HOMES = {"id": "homes", "method": "median", "per": "property"}


def sales(count, day="2020-01-05"):
    return [
        {"date": day, "price": 100_000 + number, "town": f"Town {number}", "area_sqm": 50}
        for number in range(count)
    ]


def test_the_sample_passes_without_dbt_and_nothing_is_written(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "property_indices", "check"]

    done = run([*command, ROOT / "sample"], tmp_path)

    assert "No mistake was found" in done.stdout
    assert "dbt" not in {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", ["sales.csv", "sales.parquet", "sales.xlsx"])
def test_a_large_file_is_judged_by_its_start(tmp_path, name):
    frame = pd.DataFrame(sales(30_000 if "parquet" in name else 15_000))
    getattr(frame, {"csv": "to_csv", "parquet": "to_parquet", "xlsx": "to_excel"}[name[6:]])(
        tmp_path / name, index=False
    )
    write_config(tmp_path, indices=[HOMES | {"by": ["town"]}])
    assert ("header" if "xlsx" in name else "first 2,000") in invoke("check", tmp_path).stdout

    write_config(tmp_path, indices=[HOMES | {"by": ["twon"]}])
    assert "Did you mean 'town'?" in invoke("check", tmp_path, code=1).stderr


def test_a_doubt_that_later_rows_settle_is_no_mistake(tmp_path):
    rows = sales(9000, "01/02/2020") + sales(1, "25/02/2020")
    write_csv(tmp_path / "sales.csv", rows)
    write_config(tmp_path, indices=[HOMES])
    invoke("check", tmp_path)

    write_csv(tmp_path / "sales.csv", rows[:50])
    assert "date_format" in invoke("check", tmp_path, code=1).stderr


@pytest.mark.parametrize("command", ["check", "build"])
def test_a_price_mapped_to_words_is_found(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    write_csv(tmp_path / "data" / "sales.csv", sales(20))
    source = {"files": "sales.csv", "columns": {"price": "town"}}
    write_config(tmp_path / "data", sources=[source], indices=[HOMES])

    said = invoke(command, "data", code=1).stderr

    assert "sales.csv: 20 of 20 rows are unreadable" in said
    assert "Town 0" in said
    assert not (tmp_path / "output").exists()
