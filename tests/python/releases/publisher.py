"""The last step of a build, alone, on the warehouse in ./output. Tests run it as a process.

`--kill MODULE:FUNCTION:N` sends it SIGKILL as that function is called for the Nth time.
"""

import argparse
import os
import resource
import signal
import sys
from importlib import import_module
from pathlib import Path

import duckdb

from property_indices.common.errors import InputError
from property_indices.publishing import current, publish
from property_indices.publishing.warehouse import claim


def kill_at(point):
    module_name, name, count = point.split(":")
    module = import_module(module_name)
    function, calls = getattr(module, name), iter(range(int(count) - 1))

    def dying(*arguments, **keywords):
        if next(calls, None) is None:
            os.kill(os.getpid(), signal.SIGKILL)
        return function(*arguments, **keywords)

    setattr(module, name, dying)


def request(connection):
    """What the `finish_build` hook would pass."""
    relations, exports = {}, []
    query = "select table_schema, table_name, table_type from information_schema.tables"
    for schema, name, kind in connection.sql(query).fetchall():
        relations[f"loaded_{name}" if schema == "main_input" else name] = f"{schema}.{name}"
        if schema == "main" and kind != "VIEW" and name.startswith(("index_", "announcements")):
            exports.append(name)
    told = {"warnings": [], "target": "local", "descriptions": {}}
    return {"relations": relations, "exports": exports, **told}


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--kill")
    parser.add_argument("--no-exchange", action="store_true")
    parser.add_argument("--largest-file", type=int)
    options = parser.parse_args()
    # The real report takes seconds and megabytes, and the whole builds cover it.
    current.write_report = lambda _, path: path.write_text("<p>A stand-in for the report.</p>\n")
    current.write_public = lambda _, folder: folder.mkdir()
    current.write_workbook = lambda _, path: path.write_text("A stand-in for the workbook.")
    if options.no_exchange:
        current.exchange = lambda one, other: False
    try:
        with duckdb.connect(claim(Path("output")), read_only=True) as connection:
            if options.kill:
                kill_at(options.kill)
            if options.largest_file:
                resource.setrlimit(resource.RLIMIT_FSIZE, (options.largest_file,) * 2)
            print(publish(connection, request(connection)))
    except InputError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
