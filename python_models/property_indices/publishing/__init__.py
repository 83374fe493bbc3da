"""Write a build's results, once every gate has passed."""

from typing import Any

import duckdb

from property_indices.publishing.build import Build
from property_indices.publishing.current import write_current
from property_indices.publishing.summary import summarise


def publish(connection: duckdb.DuckDBPyConnection, request: dict[str, Any]) -> str:
    """Replace `current/`, and return what to tell the user. The `finish_build` hook calls it."""
    build = Build.from_request(connection, request)
    write_current(build)
    return summarise(build)
