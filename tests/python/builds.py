"""Run whole builds, or the loader alone, on folders that a test writes."""

import csv
import json
import os
import shutil
import subprocess
import sys
from contextlib import chdir, suppress
from dataclasses import dataclass
from pathlib import Path

import duckdb
import pytest
import yaml

import warm
from property_indices.common.errors import InputError
from property_indices.definitions.catalogue import methods_in_use
from property_indices.loading.run import load_tables

ROOT = warm.ROOT
SHARED = ROOT.parent / "shared" / "data"
DBT = Path(sys.executable).with_name("dbt")


def shared(name):
    """A path under the folder of real data, or a skip where that is absent."""
    path = SHARED / name
    if not path.exists():
        pytest.skip(f"the real data ({name}) is not beside this checkout")
    return path


def write_csv(path, rows):
    """Write dicts as a CSV. A key that a row lacks is blank."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
    return path


def write_config(folder, **document):
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "indices.yml"
    path.write_text(yaml.safe_dump(document, allow_unicode=True, sort_keys=False), "utf-8")
    return path


def textbook(indices):
    """The same indices with no screen or threshold, as hand arithmetic and peers compute them."""
    return [
        index
        if index.get("method") in (None, "panel", "appraisal")
        else {"screen": False}
        | ({"min_observations": 1} if index["method"] in ("repeat_sales", "spar") else {})
        | index
        for index in indices
    ]


@dataclass
class Built:
    returncode: int
    log: str
    output_dir: Path

    def frame(self, query, *parameters):
        with duckdb.connect(self.output_dir / "indices.duckdb", read_only=True) as connection:
            return connection.execute(query, parameters).df()

    def rows(self, query, *parameters):
        with duckdb.connect(self.output_dir / "indices.duckdb", read_only=True) as connection:
            return connection.execute(query, parameters).fetchall()

    def series(self, index_id, segment="all"):
        """The rows of one series in `index_values`, by period."""
        query = "select * from index_values where index_id = ? and segment = ? order by period"
        return self.frame(query, index_id, segment).set_index("period")


def dbt_command(work, *arguments, **variables):
    """The arguments and keywords of a dbt process whose files all stay in the folder `work`."""
    work.mkdir(parents=True, exist_ok=True)
    command = [DBT, *(arguments or ["build"]), "--no-use-colors", "--no-write-json"]
    command += ["--project-dir", ROOT, "--profiles-dir", ROOT]
    command += ["--target-path", work / "target", "--log-path", work / "logs"]
    command += ["--vars", json.dumps(variables, default=str, ensure_ascii=False)]
    environment = os.environ | warm.LIBRARY
    return command, {"cwd": work, "env": environment, "text": True}


def build(work, *arguments, ok=True, **variables):
    """Run `dbt build`, or other arguments, in `work`. It reads `work/input` if that exists.

    As `propindex` does, it enables only the methods of the indices, unless `methods` is given.
    The process is a warm one (see `warm.py`). For dbt's debug log in `work/logs`, set
    DBT_LOG_LEVEL_FILE=debug.
    """
    work.mkdir(parents=True, exist_ok=True)
    if (work / "input").exists():
        variables.setdefault("data_dir", "input")
    if "data_dir" in variables and not variables.keys() & {"methods", "definitions"}:
        # The build itself must say what is wrong with the definitions.
        with chdir(work), suppress(InputError):
            variables["methods"] = methods_in_use(variables)
    command, options = dbt_command(work, *arguments, **variables)
    environment = {"DBT_LOG_LEVEL_FILE": "none"} | options["env"]
    done = warm.run(["dbt", *command[1:]], work, environment, stderr=subprocess.STDOUT)
    shutil.rmtree(work / "target", ignore_errors=True)
    assert (done.returncode == 0) == ok, done.stdout[-6000:]
    output_dir = work / variables.get("output_dir", "output")
    return Built(done.returncode, done.stdout + _unprinted(done.stdout, output_dir), output_dir)


def _unprinted(log, output_dir):
    """A build prints one warning of each kind. A test may look for any of them in the log."""
    path = output_dir / "current" / "build.json"
    warnings = json.loads(path.read_bytes())["warnings"] if "Every warning" in log else []
    return "".join(f"Warning: {one['message']}\n" for one in warnings if one["message"] not in log)


def build_only(work, *models, **variables):
    """Build these models and those before them, with no gate and no publishing."""
    chosen = ["--select", *(f"+{model}" for model in models), "--exclude-resource-type", "test"]
    return build(work, "build", *chosen, **variables)


def load(data_dir, **variables):
    """Run the loader without dbt. Its tables are in the returned connection."""
    connection = duckdb.connect()
    given = json.dumps({"data_dir": data_dir, **variables}, default=str)
    load_tables(connection, "main", given)
    return connection
