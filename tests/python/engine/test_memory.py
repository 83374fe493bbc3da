import duckdb
import pytest

from property_indices.common.errors import InputError
from property_indices.common.memory import allow_large_results, duckdb_resources


@pytest.mark.parametrize(
    ("given", "cores", "limit", "threads"),
    [
        (None, 1, "450MB", 1),
        (None, 4, "900MB", 4),
        (None, 64, "1800MB", 8),
        ("1GB", 64, "1000MB", 4),
        ("200 mb", 2, "200MB", 1),
        ("16GiB", 4, "17180MB", 4),
    ],
)
def test_each_thread_gets_enough_memory_to_spill(given, cores, limit, threads):
    assert duckdb_resources(given, cores) == {"memory_limit": limit, "threads": threads}


def test_a_limit_with_no_unit_is_a_mistake():
    with pytest.raises(InputError, match="memory_limit: '600' is not a size"):
        duckdb_resources("600", 2)


@pytest.mark.parametrize(
    ("limit", "given", "expected"),
    [("450MB", None, "715.2 MiB"), ("450MB", "450MB", "429.1 MiB"), ("300MB", None, "286.1 MiB")],
)
def test_large_results_raise_only_the_default_limit_and_only_once(limit, given, expected):
    with duckdb.connect(config={"memory_limit": limit, "threads": 2}) as connection:
        allow_large_results(connection, given)
        allow_large_results(connection, given)

        assert connection.sql("select current_setting('memory_limit')").fetchall() == [(expected,)]
