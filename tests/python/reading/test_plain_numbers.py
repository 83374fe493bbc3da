"""A large file's plain numbers are typed as they are staged. Here every file counts as large."""

import pytest

from property_indices.common.errors import InputError
from property_indices.reading import direct, plain_numbers, typed
from reading.support import read, write

KINDS = {"price": "number", "area": "number"}


@pytest.fixture
def read_large(tmp_path, monkeypatch):
    """Its result also has the positions of the columns that were typed in that pass."""
    seen = []

    def points_in(source, positions):
        seen[:] = positions
        return plain_numbers.points_in(source, positions)

    monkeypatch.setattr(direct, "TYPED_FROM_BYTES", 0)
    monkeypatch.setattr(plain_numbers, "_SAMPLED_ROWS", 2)
    monkeypatch.setattr(typed, "points_in", points_in)

    def run(*rows, **options):
        found = read(write(tmp_path, "\n".join(["price;area", *rows, ""])), KINDS, **options)
        found.typed = seen
        return found

    return run


def test_plain_numbers_and_blanks(read_large):
    found = read_large("100;55.5", "250;", "-3e2;1234.567")

    assert found.typed == [0, 1]
    assert (found.price, found.area) == ([100, 250, -300], [55.5, None, 1234.567])
    assert (found.line, found.facts.decimal_mark) == ([2, 3, 4], ".")


def test_whole_numbers_say_nothing_of_the_decimal_mark(read_large):
    assert read_large("100;55", "250;60").facts.decimal_mark is None


@pytest.mark.parametrize(
    ("late", "value", "bad"),
    [("N/A", None, None), ("€1,200.50", 1200.5, None), ("inf", None, "inf"), ("?!", None, "?!")],
)
def test_a_late_value_of_another_form_sends_the_file_back_to_text(read_large, late, value, bad):
    found = read_large("100;55", "250;60", f"{late};70")

    assert found.typed == []
    assert (found.price, found.price__bad) == ([100, 250, value], [None, None, bad])


def test_a_late_point_that_may_mark_thousands_is_not_taken_for_decimals(read_large):
    assert read_large("100;55,5", "250;60,5", "2.400;70,5").price == [100, 250, 2400]


def test_a_late_point_in_a_typed_column_settles_another(read_large):
    found = read_large("1,200;55", "2,300;60", "3,400;70.5")

    assert found.typed == [1]
    assert found.price == [1200, 2300, 3400]
    with pytest.raises(InputError, match="is ambiguous"):
        read_large("1,200;55", "2,300;60", "3,400;70")


def test_a_decimal_comma_that_the_user_gave_holds(read_large):
    assert read_large("100;55.5", "250;60.5", decimal=",").area__bad == ["55.5", "60.5"]
