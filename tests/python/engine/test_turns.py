"""Which nodes run side by side."""

import threading
from types import SimpleNamespace

import pytest

from property_indices.plugin import turns


@pytest.mark.parametrize(
    ("running", "next_up", "waits"),
    [
        ("small", "small", False),
        ("rows", "small", False),
        ("rows", "python", False),
        ("rows", "rows", True),
        ("python", "python", True),
        ("small", "alone", True),
        ("alone", "small", True),
    ],
)
def test_a_node_waits_only_for_one_that_it_would_crowd(running, next_up, waits):
    started = threading.Event()

    def run():
        with turns.taking(next_up):
            started.set()

    with turns.taking(running):
        threading.Thread(target=run, daemon=True).start()
        assert started.wait(0.1 if waits else 30) != waits
    assert started.wait(30)


@pytest.mark.parametrize(
    ("kind", "parent", "turn"),
    [
        ("table", "rows", "rows"),
        ("test", "rows", "rows"),
        ("view", "rows", "small"),
        ("table", "sums", "small"),
    ],
)
def test_only_a_query_of_rows_takes_their_turn(kind, parent, turn):
    nodes = {
        tag: SimpleNamespace(package_name="property_indices", tags=[tag])
        for tag in ("rows", "sums")
    }
    node = SimpleNamespace(
        config=SimpleNamespace(materialized=kind), depends_on=SimpleNamespace(nodes=[parent])
    )

    assert turns.turn_of(node, SimpleNamespace(nodes=nodes)) == turn
