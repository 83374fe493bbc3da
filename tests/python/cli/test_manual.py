"""Run the commands in the README, the tutorial and the lender's guide, as a reader would."""

import csv
import os
import re
import shlex
import shutil
import sys
from types import SimpleNamespace

import pandas as pd
import pytest

import warm
from builds import DBT, ROOT
from cli.commands import ENVIRONMENT, expect, invoke, run
from cli.spreadsheets import QUARTERLY_GROWTH
from property_indices.reading.documents import read_yaml

pytestmark = pytest.mark.slow

PAGES = ("docs/tutorial.md", "README.md")
# CI runs make, and test_install.py the installs.
SETUP = re.compile(r"make\b|source\b|git clone|pip install")


def blocks(page, language):
    text = (ROOT / page).read_text("utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return list(filter(None, (re.sub(r"(^|\s+)#.*", "", line) for line in lines)))


def follow(line, work, environment):
    """One of our programs runs warm, unless the line needs a shell for more than its quotes."""
    program, *arguments = shlex.split(line)
    program = program.removeprefix(".venv/bin/")
    if program in warm.PROGRAMS and not re.search(r"[<>|&;$*?~`]", line):
        return expect(warm.run([program, *arguments], work, environment)).stdout
    return run(["sh", "-ec", line], work, env=environment).stdout


@pytest.fixture(scope="module")
def manual(tmp_path_factory):
    work = tmp_path_factory.mktemp("manual")
    shutil.copytree(ROOT / "examples", work / "examples", symlinks=True)
    scripts = work / ".venv" / "bin"
    scripts.mkdir(parents=True)
    for name, command in {
        "propindex": [sys.executable, "-m", "property_indices"],
        "dbt": [DBT],
    }.items():
        (scripts / name).write_text(f'#!/bin/sh\nexec {shlex.join(map(str, command))} "$@"\n')
        (scripts / name).chmod(0o755)
    environment = ENVIRONMENT | {
        "PATH": f"{scripts}{os.pathsep}{os.environ['PATH']}",
        **dict.fromkeys(("DBT_PROJECT_DIR", "DBT_PROFILES_DIR"), str(ROOT)),
        "DBT_TARGET_PATH": str(work / "target"),
        "DBT_LOG_PATH": str(work / "logs"),
    }
    lines = dict.fromkeys(line for page in PAGES for line in commands(page))
    said = {line: follow(line, work, environment) for line in lines if not SETUP.match(line)}
    return SimpleNamespace(work=work, said=said)


def test_the_tutorial_finds_the_planted_index(manual):
    with (manual.work / "output" / "current" / "index_values.csv").open() as file:
        values = [row for row in csv.DictReader(file) if row["segment"] == "all"]

    planted = [100 * QUARTERLY_GROWTH**quarter for quarter in range(12)]
    assert [float(row["index_value"]) for row in values] == pytest.approx(planted, rel=0.03)
    assert "category=" in (manual.work / "flats.csv").read_text()
    assert "verifies" in manual.said["propindex verify output/releases/2024-01-31"]


def test_the_tutorial_shows_the_definitions_that_init_writes(manual):
    shown = manual.work / "shown.yml"
    shown.write_text(blocks("docs/tutorial.md", "yaml")[0], "utf-8")

    assert read_yaml(shown, "") == read_yaml(manual.work / "my_sales" / "indices.yml", "")


def test_the_tutorial_shows_what_its_commands_print(manual):
    _, *outputs = blocks("docs/tutorial.md", "text")

    shown = set("".join(outputs).splitlines()) - {"..."}

    assert shown
    assert shown - set("\n".join(manual.said.values()).splitlines()) == set()


def test_the_lenders_guide_gives_the_values_that_it_shows(tmp_path):
    page = "docs/guides/lending.md"
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    *setup, build = commands(page)
    for line in setup:
        follow(line, tmp_path, ENVIRONMENT)
    names = ("indices.yml", "reference/holdings.csv", "reference/scenarios.csv")
    for name, text in zip(names, blocks(page, "yaml") + blocks(page, "csv"), strict=True):
        (tmp_path / "book" / name).write_text(text, "utf-8")

    follow(build, tmp_path, ENVIRONMENT)

    shown = re.findall(r"(?m)^\| (L-\d) \| (\w+) \|(.*)\|$", (ROOT / page).read_text("utf-8"))
    found = pd.read_csv(tmp_path / "output" / "current" / "revaluations.csv", index_col=0)
    columns = ["indexed_value", "modelled_value", "estimated_value"]
    columns += ["property_low", "property_high", "ltv"]
    assert [row[:2] for row in shown] == list(found.basis.items())
    for loan, _, cells in shown:
        figures = [float(cell.replace(",", "").strip() or "nan") for cell in cells.split("|")]
        assert figures == pytest.approx(list(found.loc[loan, columns]), rel=0.01, nan_ok=True)


def test_the_readmes_two_ways_to_build_give_the_same_figures(manual):
    by_command, by_dbt = (
        (manual.work / folder / "current" / "index_values.csv").read_text()
        for folder in ("output", "my_output")
    )

    assert by_command == by_dbt


def test_the_readmes_query_gives_the_output_that_it_shows(sample_build):
    _, *shown = (line.split() for line in blocks("README.md", "text")[0].splitlines())

    found = sample_build.rows(blocks("README.md", "sql")[0])

    assert [list(map(str, row)) for row in found] == shown


def test_verify_fails_on_a_changed_release(manual, tmp_path):
    release = shutil.copytree(
        manual.work / "output" / "releases" / "2024-01-31",
        tmp_path / "2024-01-31",
        copy_function=shutil.copyfile,
    )
    with (release / "index_values.csv").open("a") as file:
        file.write("\n")

    assert "index_values.csv" in invoke("verify", release, code=1).stderr
