"""Python, the loader's SQL and the models compare text by one rule."""

import sys
from types import SimpleNamespace

import duckdb
import jinja2
import pyarrow as pa
import pytest

from builds import ROOT
from property_indices.common.text import fold, sql_fold

ALIKE = [
    ("ΛΕΜΕΣΟΣ", "Λεμεσος"),
    ("İzmir", "izmir"),
    ("İzmir".lower(), "IZMIR"),
    ("DİYARBAKIR", "Diyarbak\u0131r"),
    ("GIESSEN", "Gießen"),
    ("Cre\u0301teil", "CRÉTEIL"),
    (" Al\u00a0\x85Barsha\n", "al barsha"),
    ("60.0", "60"),
]


@pytest.mark.parametrize(("one", "other"), ALIKE)
def test_spellings_of_one_name_fold_alike(one, other):
    assert fold(one) == fold(other)


def test_other_names_stay_apart():
    assert len({fold(name) for name in ("1.10", "1.1", "007", "7", "Côte", "Cote")}) == 6


def test_the_three_folds_agree_on_every_character():
    package = SimpleNamespace()
    macros = jinja2.Template((ROOT / "macros" / "text.sql").read_text("utf-8"))
    vars(package).update(vars(macros.make_module({"property_indices": package})))
    characters = [chr(code) for code in range(1, sys.maxunicode) if chr(code).isprintable()]
    texts = [f"A{one} {one}b" for one in (*characters, *map(chr, range(1, 256)))]
    texts += [text for pair in ALIKE for text in pair]
    connection = duckdb.connect()
    connection.register("texts", pa.table({"text": texts}))

    found = connection.sql(f"select text, {sql_fold('text')}, {package.fold('text')} from texts")

    assert [row for row in found.fetchall() if not fold(row[0]) == row[1] == row[2]] == []
