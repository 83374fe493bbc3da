from unittest.mock import Mock

import pytest
from dbt_common.exceptions import DbtRuntimeError

from property_indices.common.errors import InputError
from property_indices.common.memory import duckdb_resources
from property_indices.plugin import memory, runners


@pytest.mark.parametrize(
    ("given", "cores", "limit", "threads"),
    [
        (None, 1, "500MB", 1),
        (None, 4, "1000MB", 4),
        (None, 64, "2000MB", 8),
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


class Hungry:
    """A node that fails so many times, as DuckDB would."""

    def __init__(self, failures, message="Out of Memory Error: failed to pin block"):
        self.failures, self.message = failures, message
        self.adapter, self.sql = Mock(), Mock()
        self.node = Mock(language="python")

    def run(self, node, manifest):
        self.failures -= 1
        if self.failures >= 0:
            raise DbtRuntimeError(self.message)
        return "done"


class Runner(runners._Saved, Hungry):
    pass


def test_the_default_limit_rises_for_a_node_that_needs_more():
    assert memory.start("500MB") == "350MB"
    runner = Runner(2)

    assert runner.run(None, None) == "done"
    assert [call.args[0] for call in runner.sql.call_args_list] == [
        "set memory_limit = '500MB'",
        "set memory_limit = '1000MB'",
    ]


def test_under_the_users_own_limit_a_node_is_tried_once_more_by_itself():
    memory.start(None)
    runner = Runner(1)

    assert runner.run(None, None) == "done"
    runner.sql.assert_not_called()


@pytest.mark.parametrize(
    ("usual", "runner"), [(None, Runner(2)), ("500MB", Runner(4)), ("500MB", Runner(1, "Binder"))]
)
def test_it_rises_only_so_far_and_never_past_the_users_own(usual, runner):
    memory.start(usual)

    with pytest.raises(DbtRuntimeError):
        runner.run(None, None)
