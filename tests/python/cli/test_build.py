import json
import shutil
import sys
from importlib import import_module
from types import SimpleNamespace

import duckdb
import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from builds import ROOT, shared, write_config, write_csv
from cli.commands import ENVIRONMENT, invoke, propindex, run
from cli.spreadsheets import TUTORIAL, sales, save, table
from property_indices import __version__
from property_indices.cli.failures import describe_failure


def weighted_areas():
    """Seattle's index from a time dummy in each area, weighted by the year before's sales."""
    rows = pd.read_csv(shared("seattle/seattle_sales.csv.gz"), parse_dates=["sale_date"])
    rows = rows[rows.area != 23].assign(quarter=rows.sale_date.dt.to_period("Q").astype(str))
    model = (
        "np.log(sale_price) ~ 0 + quarter + np.log(tot_sf) + np.log(lot_sf) + bldg_grade + baths"
    )
    fits = {area: smf.ols(model, own).fit().params[:28] for area, own in rows.groupby("area")}
    levels = np.exp(pd.DataFrame(fits).to_numpy())
    sold = rows.pivot_table("sale_price", rows.sale_date.dt.year, "area", "sum").to_numpy()
    index = [100.0]
    for at in range(1, 28):
        link, year = max(0, at // 4 * 4 - 1), max(0, at // 4 - 1)
        stock = sold[year] / levels[4 * year : 4 * year + 4].mean(axis=0)
        index.append(index[link] * (stock @ levels[at]) / (stock @ levels[link]))
    return index


@pytest.mark.slow
def test_init_and_build_give_seattle_a_mix_adjusted_index_with_no_editing(tmp_path):
    data, output = "it's {{ x() }} بيانات", 'a "b" {{ x() }} [نتائج]'
    (tmp_path / data).mkdir()
    shutil.copy(shared("seattle/seattle_sales.csv.gz"), tmp_path / data)
    # What an engineer's shell may hold for another dbt project.
    environment = ENVIRONMENT | {"DBT_TARGET": "prod", "DBT_EMPTY": "true"}

    propindex(tmp_path, "init", data)
    built = propindex(tmp_path, "build", data, "--output", output, env=environment)

    values = json.loads(
        invoke("show", "prices", "--output", tmp_path / output, "--format", "json").stdout
    )
    values = [row for row in values if row["segment"] == "all"]
    # The reference has no screen and no window, so the two agree only closely.
    assert [row["index_value"] for row in values] == pytest.approx(weighted_areas(), rel=0.015)
    assert f"{values[-1]['index_value']:.1f}" in built.stdout
    assert built.stdout.endswith(f"Report: {output}/current/report.html\n")
    assert (tmp_path / output / "current" / "report.html").is_file()
    assert sorted(path.name for path in tmp_path.iterdir()) == [output, data]
    assert len(list((tmp_path / data).iterdir())) == 2


def test_a_file_that_the_loader_refuses_stops_the_build_before_dbt_starts(tmp_path):
    save(tmp_path / "data" / "sales.csv", table(sales(50), TUTORIAL))

    done = propindex(tmp_path, "build", "data", code=1)

    message = done.stderr[done.stderr.index("Error: ") :]
    assert message.startswith("Error: sales.csv: this is not a file of records")
    assert '\nsources:\n  - files: "sales.csv"\n' in message
    assert message.endswith("propindex init data\n")
    assert "stg_input" not in message
    assert done.stdout == ""
    assert not (tmp_path / "output").exists()


def test_a_failed_gate_gives_its_message_and_the_log(tmp_path):
    write_csv(tmp_path / "data" / "sales.csv", [{"date": "2020-01-05", "price": 1}])
    write_config(
        tmp_path / "data", indices=[{"id": "homes", "method": "median", "per": "property"}]
    )

    done = propindex(tmp_path, "build", "data", code=1)

    assert done.stderr.endswith("\nLog: output/logs/dbt.log\n")
    assert "homes" in (tmp_path / "output" / "logs" / "dbt.log").read_text()
    assert (
        "did not finish" in invoke("explain", "x", "--output", tmp_path / "output", code=1).stderr
    )


def test_an_open_warehouse_is_named_as_the_cause(tmp_path):
    (tmp_path / "output").mkdir()

    with duckdb.connect(tmp_path / "output" / "indices.duckdb"):
        done = propindex(tmp_path, "build", ROOT / "sample", code=1)

    assert "Error: output/indices.duckdb is open in another program" in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("error", "gates", "expected"),
    [
        (None, ["a.csv: 9 rows are unreadable."], "a.csv: 9 rows are unreadable."),
        ("Runtime Error in model x\n  Invalid Input Error: a.csv is empty.", [], "a.csv is empty."),
        ("Runtime Error in model x\n  Out of Memory Error: 4 KiB", [], "--memory-limit 2GB."),
        (
            "Runtime Error\n  Traceback (most recent call last):\n  KeyError: 'a'",
            [],
            ": KeyError: 'a'",
        ),
    ],
)
def test_a_failure_is_one_line(error, gates, expected):
    node = SimpleNamespace(status="error" if error else "fail", message=error or "Got 1 result")

    message = describe_failure(SimpleNamespace(exception=None, result=[node]), gates)

    assert message.endswith(expected)
    assert "\n" not in message


@pytest.mark.parametrize(
    ("arguments", "code", "expected"),
    [
        (["missing"], 2, "does not exist"),
        (["."], 1, "--output ../output"),
        (["data", "--output", "data"], 1, "never writes among its input"),
        (["data", "--as-of", "31/12/2024"], 2, "--as-of"),
        (["data", "--restate", "homes"], 2, "needs an index and a reason"),
        (["data", "--max-unreadable", "5"], 2, "--max-unreadable"),
        (["data", "--memory-limit", "lots"], 1, "600MB"),
    ],
)
def test_a_wrong_option_writes_nothing(tmp_path, monkeypatch, arguments, code, expected):
    (tmp_path / "data").mkdir()
    monkeypatch.chdir(tmp_path)

    assert expected in invoke("build", *arguments, code=code).stderr
    assert list(tmp_path.rglob("*")) == [tmp_path / "data"]


def test_options_reach_dbt_as_vars(tmp_path, monkeypatch):
    given = []

    def record(_, arguments):
        given.append(json.loads(arguments[arguments.index("--vars") + 1]))
        return SimpleNamespace(success=True, exception=None)

    monkeypatch.setattr("dbt.cli.main.dbtRunner.invoke", record)
    monkeypatch.chdir(tmp_path)
    # As an attribute of the package, the name is also the command's.
    module = import_module("property_indices.cli.build")
    monkeypatch.setattr(module, "check_before_building", lambda _: None)
    (tmp_path / "data").mkdir()

    invoke(
        *("build", "data", "--revalue-to", "2023-06-30", "--min-public-records", "10"),
        *("--as-of", "2024-01-31", "--publish", "--max-unreadable", "0"),
        *("--restate", "a=x = y", "--restate", "b=late", "--memory-limit", "2GB"),
    )

    assert given == [
        {
            "data_dir": "data",
            "output_dir": "output",
            "as_of": "2024-01-31",
            "publish": True,
            "strict": False,
            "export_records": False,
            "revalue_to": "2023-06-30",
            "min_public_records": 10,
            "max_unreadable": 0,
            "restate": {"a": "x = y", "b": "late"},
            "memory_limit": "2GB",
            "methods": ["hedonic", "median", "panel", "stock_weighted"],
            "definitions": None,
        }
    ]


def test_help_and_version_import_nothing_heavy(tmp_path):
    for option, expected in (("--help", "explain"), ("--version", __version__)):
        done = run([sys.executable, "-X", "importtime", "-m", "property_indices", option], tmp_path)

        imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
        assert expected in done.stdout
        assert "click" in imported
        assert not imported & {"dbt", "duckdb", "numpy", "pyarrow", "pydantic"}


def test_the_sample_never_goes_among_other_files(tmp_path):
    (tmp_path / "indices.yml").write_text("# mine")

    assert "already holds files" in invoke("sample", tmp_path, code=1).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["# mine"]
