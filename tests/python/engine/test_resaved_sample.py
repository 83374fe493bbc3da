"""The sample, shuffled, split, renamed and saved in every dialect, gives the very same figures."""

import csv
import gzip
import shutil
from itertools import cycle
from random import Random

import pytest

from builds import ROOT, build
from reading.rewrites import REWRITES

# A currency sign is information, and the Windows code pages can't hold every name.
DIALECTS = [name for name in REWRITES if not name.startswith(("currency_", "windows_1256"))]
# For small tables, which have too few values to settle a rewritten number or date.
PLAIN_DIALECTS = ["semicolons", "utf16", "title", "shouting_header", "xlsx_as_text", "tsv"]
ROWS_A_FILE = 300


def read(path):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8-sig") as file:
        return list(csv.reader(file))


@pytest.fixture(scope="module")
def resaved(sample_build, tmp_path_factory):
    work = tmp_path_factory.mktemp("resaved")
    folder, random = work / "input", Random(1)
    shutil.copytree(ROOT / "sample", folder)
    # What an earlier build left in the warehouse must not matter either.
    shutil.copytree(sample_build.output_dir, work / "output")
    dialects, plain_dialects, unused = cycle(DIALECTS), cycle(PLAIN_DIALECTS), set(DIALECTS)
    for path in sorted(folder.rglob("*.csv*")):
        header, *rows = read(path)
        path.unlink()
        random.shuffle(rows)
        if not {"date", "price"} <= set(header) or len(rows) < ROWS_A_FILE:
            name = path.stem if path.parent.name == "reference" else f"{random.random():.8f}"[2:]
            REWRITES[next(plain_dialects)]([header, *rows], path.with_name(name))
            continue
        parts = len(DIALECTS) // 2 + 1
        for part in range(parts):
            unused.discard(dialect := next(dialects))
            REWRITES[dialect]([header, *rows[part::parts]], folder / f"{random.random():.8f}"[2:])
    assert not unused
    return build(work)


@pytest.mark.parametrize("table", ["index_values", "index_series", "hedonic_coefficients"])
def test_no_figure_changes_in_any_digit(sample_build, resaved, table):
    query = f"select * from {table} order by all"

    assert resaved.rows(query) == sample_build.rows(query)


def test_input_files_says_how_each_file_was_read(resaved):
    files = resaved.frame("select * from input_files where kind = 'records'")

    assert files.rows.sum() == resaved.rows("select count(*) from records")[0][0]
    assert {",", ";", "|"} <= set(files.separator)
    assert set(files.decimal_mark) >= {".", ","}
    assert files.header_line.max() > 1
    assert files.sha256.str.fullmatch("[0-9a-f]{64}").all()
