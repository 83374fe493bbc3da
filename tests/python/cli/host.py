"""A copy of `examples/host_project`, with this project as its package."""

import json
import shutil

import duckdb
import pytest

import warm
from builds import ROOT
from cli.commands import expect


def dbt(folder, *arguments, code=0):
    done = warm.run(["dbt", *arguments, "--log-level-file", "none"], folder)
    return expect(done, code).stdout


def copy_host(work):
    folder = work / "project"
    unwanted = shutil.ignore_patterns("dbt_packages", "target", "output", "*.duckdb", "package-*")
    shutil.copytree(ROOT / "examples" / "host_project", folder, ignore=unwanted)
    packages = folder / "packages.yml"
    packages.write_text(packages.read_text().replace("../..", json.dumps(str(ROOT))))
    dbt(folder, "deps")
    return folder


def home_prices(host):
    with duckdb.connect(host / "host.duckdb", read_only=True) as connection:
        return [value for _, value in connection.sql("from home_prices order by 1").fetchall()]


PLANTED = pytest.approx([100 * 1.02**quarter for quarter in range(8)], rel=1e-4)
