import csv
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from property_indices.common.errors import InputError
from reading.rewrites import REWRITES, as_text
from reading.support import read, write

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=60)

records = st.lists(
    st.tuples(
        st.text("ab0é\"';|\t, \n", max_size=6).map(lambda text: f"x{text}x"),
        st.dates(date(1990, 1, 1), date(2040, 1, 1)),
        st.integers(-(10**11), 10**11).map(lambda cents: Decimal(cents).scaleb(-2)),
    ),
    max_size=8,
)


@seeded
@given(
    records=records,
    separator=st.sampled_from(",;\t|"),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    pattern=st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y 08:00", "%d %b %y"]),
    marks=st.sampled_from([("", "."), (",", "."), (".", ","), (" ", ",")]),
    title=st.sampled_from([[], [], [["Sales"], []]]),
)
def test_a_table_survives_any_dialect(
    tmp_path_factory, records, separator, line_end, quoting, encoding, pattern, marks, title
):
    records = [*records, ("last", date(2020, 1, 31), Decimal("0.50"))]
    swap = str.maketrans({",": marks[0], ".": marks[1]})
    rows = [[f"{day:{pattern}}", f"{price:,f}".translate(swap), id_] for id_, day, price in records]
    text = as_text([*title, ["date", "price", "id"], *rows], separator, line_end, quoting)

    table = read(write(tmp_path_factory.getbasetemp(), text.encode(encoding)))

    found = list(zip(table.id, table.date, table.price, strict=True))
    assert found == [(id_, day, float(price)) for id_, day, price in records]
    assert table.line == [len(title) + 2 + at for at in range(len(records))]


@pytest.mark.parametrize("name", ["all_quoted", "gzip", "utf16", "xlsx", "xls", "parquet"])
def test_damaged_bytes_give_rows_or_a_named_error(name, tmp_path):
    rows = [["id", "date", "price"], *([f"r{n}", f"2021-01-{n}", f"{n}.5"] for n in range(10, 20))]
    path = REWRITES[name](rows, tmp_path / "sales")
    whole = path.read_bytes()
    splices = st.tuples(st.integers(0, len(whole)), st.integers(0, 3), st.binary(max_size=3))

    @settings(seeded, max_examples=40)
    @given(st.lists(splices, min_size=1, max_size=3), st.booleans())
    def check(changes, keep_length):
        damaged = bytearray(whole)
        for at, length, replacement in changes:
            damaged[at : at + (len(replacement) if keep_length else length)] = replacement
        path.write_bytes(damaged)
        try:
            table = read(path)
        except InputError as error:
            assert str(error).startswith(path.name)
        else:
            assert table.facts.rows == len(set(table.line))

    check()
