"""The same SQL gives the same values on both engines, at the edges too."""

import itertools
import random
from datetime import date

import duckdb
import pyarrow as pa
import pytest
from compare import is_close

from loading.test_addresses import ADDRESSES
from property_indices.common.errors import InputError
from property_indices.common.text import sql_fold
from property_indices.definitions.expressions.compiler import Expression
from property_indices.definitions.expressions.functions import FUNCTIONS
from property_indices.definitions.expressions.values import Value, convert
from property_indices.reading.model import Kind

TEXTS = [None, "", "a b", " ΟΔΟΣ İı ", "Straße", "Cafe\u0301 é", "a\\b$1\n", "12d", "1_000", "2.5"]
TEXTS += ["2020-02-30", "2020/1/2", "2020", "202003", "2020-03", "5/3/2021", "1e3", "yes"]
TEXTS += ["5/3/55", "31/03/2023 22:00 -0400", "1,200.5", "1.200"]
NUMBERS = [None, 0.0, 1.0, -1.0, 2.5, -2.5, 3.0, 1.005, -20.0, 12345678.9, 1e-5, 2e-4, 1e16]
DATES = [None, date(2020, 1, 31), date(2019, 12, 31), date(2024, 2, 29)]
KINDS = {"t": Kind.TEXT, "n": Kind.NUMBER, "m": Kind.NUMBER, "d": Kind.DATE, "f": Kind.FLAG}
# A plain call of the others has only typed arguments.
WITH_CONSTANTS = [
    r"regexp_matches(t, '^\w+\s.$')",
    r"regexp_matches(t, 'οδο', 'i')",
    r"regexp_full_match(t, '[0-9]+|a.*1')",
    r"regexp_extract(t, '([0-9]+)[-/]([^/&]+)', 2)",
    r"regexp_replace(t, '([0-9])', '$\11')",
    r"regexp_replace(t, '[0-9]+$', 'x', 'g')",
    "date_trunc('quarter', d)",
    "date_diff('month', d, '2020-03-01')",
    "d - date_trunc('year', d)",
    "strptime(t, '%d/%m/%Y')",
    "strptime(t, '%d/%m/%y')",
    "strptime(t, '%d/%m/%Y %H:%M %z')",
    "t = left(t, 9) and least(t, 'B') < 'b'",
    "strftime(d, '%Y-%m')",
    "replace(t, '0', '')",
    "translate(t, 'a0', 'b')",
    "split_part(t, '-', n)",
    "t like '%\\b%'",
    "n / m + n // m - n % m",
    "t || n || d",
    "cast(t as double)",
    "cast(t as date)",
    "cast(t as boolean)",
    "least(n, m) > 1 and t in ('yes', '2020')",
]


class Columns:
    def kind(self, name):
        return KINDS[name]

    def value(self, name, kind):
        return convert(Value(name), KINDS[name], kind)


def differing(remote, table, expressions):
    db = duckdb.connect()
    db.register("given", table.append_column("row_no", [range(table.num_rows)]))
    remote.name("given", remote.sent(db.table("given")))
    listed = ", ".join(f"{sql} as value_{at}" for at, sql in enumerate(expressions.values()))
    query = f"select {listed} from given order by row_no"
    found = {}
    sides = db.sql(query).fetchall(), remote.query(db, query).fetchall()
    for row, here, there in zip(table.to_pylist(), *sides, strict=True):
        for name, left, right in zip(expressions, here, there, strict=True):
            if not is_close(left, right):
                found.setdefault(name, (row, left, right))
    return found


def test_every_function_of_derive(remote):
    rows = zip(
        itertools.product(TEXTS, NUMBERS, NUMBERS[:9:2]), itertools.cycle([*DATES, *DATES[1:]])
    )
    table = pa.Table.from_pylist([dict(t=t, n=n, m=m, d=d) for (t, n, m), d in rows])
    texts = list(WITH_CONSTANTS)
    for name, function in FUNCTIONS.items():
        # Those of addresses have a test of their own.
        if (
            name.isidentifier()
            and name not in ("and", "or", "not", "like")
            and not function.prepares
        ):
            if "K" in function.takes:
                assert any(f"{name}(" in text for text in texts), name
            else:
                arguments = ", ".join(function.takes).replace("n, n", "n, m")
                texts.append(f"{name}({arguments.replace('t, t', 't, left(t, 1)')})")
    expressions = {}
    for text in texts:
        expression = Expression.parse(text)
        expressions[text] = expression.value(Columns(), expression.kind(Columns())).sql

    assert differing(remote, table, expressions) == {}


def test_streets_and_towns(remote):
    table = pa.Table.from_pylist([dict(t=text) for text, *_ in ADDRESSES])
    expressions = {
        text: Expression.parse(text).value(Columns(), Kind.TEXT).sql
        for text in ("street_of(t)", "town_of(t, 'Dublin')")
    }

    assert differing(remote, table, expressions) == {}


def test_folding_and_draws(remote):
    draw = random.Random(1)
    numbers = [round(10 ** draw.uniform(0, 12), draw.choice([0, 2, 12])) for _ in range(3000)]
    table = pa.table({"n": [*NUMBERS, *numbers]})
    table = table.append_column("t", [list(itertools.islice(itertools.cycle(TEXTS), len(table)))])
    bits = "md5_number(concat_ws('|', t, n))"
    expressions = {
        "fold": sql_fold("t"),
        "accents": "strip_accents(t)",
        "text": "cast(n as varchar)",
        "whole": "cast(n as bigint)",
        "by zero": "n / (n - n)",
        "tenth": f"{bits} % 10",
        "part": f"cast(({bits} >> cast(84 as uhugeint)) & cast({2**42 - 1} as uhugeint) as bigint)",
    }

    assert differing(remote, table, expressions) == {}


def test_keys_tell_nulls_apart(remote):
    db = duckdb.connect()
    db.sql("create table given as from (values ('a', null), (null, 'a')) as pairs (x, y)")
    remote.name("given", remote.sent(db.table("given")))
    query = "select count(distinct hash(x, y)), count(distinct hash([x, y])) from given"

    assert remote.query(db, query).fetchall() == [(2, 2)]


@pytest.mark.parametrize("sql", ["jaccard(t, t)", "regexp_matches(t, '[[:alpha:]]')"])
def test_what_is_not_known_to_be_the_same_is_refused(remote, sql):
    with pytest.raises(InputError, match="known to do the same"), remote.faults("try"):
        differing(remote, pa.table({"t": ["ab"]}), {"value": sql})
