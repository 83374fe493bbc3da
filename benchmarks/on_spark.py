"""The work on rows on Spark, beside DuckDB and a job that is written by hand."""

import json
import os
import re
import socket
import threading
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from benchmarks import data
from benchmarks.bench import FEWEST_ROWS, Bench, Run
from benchmarks.data import MILLION, WHOLE_TRIM
from benchmarks.results import Result, Target, peak, same, time_ratio
from property_indices.spark.session import start_here


class Server:
    """A Spark on this machine, behind a relay that counts the bytes that it sends."""

    def __init__(self, folder: Path) -> None:
        self.sent, self._events = 0, folder / f"spark_events_{os.getpid()}"
        self._events.mkdir()
        log = {"enabled": "true", "dir": self._events, "compress": "false"}
        log |= {"rolling.enabled": "false", "logBlockUpdates.enabled": "false"}
        options = " ".join(f"--conf spark.eventLog.{key}={value}" for key, value in log.items())
        os.environ["PYSPARK_SUBMIT_ARGS"] = f"{options} pyspark-shell"
        found = re.fullmatch(r"sc://localhost:(\d+)(.*)", start_here("local[2]"))
        assert found
        self._port, self._relay = int(found[1]), socket.create_server(("127.0.0.1", 0))
        self.address = f"sc://localhost:{self._relay.getsockname()[1]}{found[2]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self) -> None:
        while True:
            client, server = (
                self._relay.accept()[0],
                socket.create_connection(("127.0.0.1", self._port)),
            )
            for ends in ((client, server, False), (server, client, True)):
                ends[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                threading.Thread(target=self._pass_on, args=ends, daemon=True).start()

    def _pass_on(self, source: socket.socket, target: socket.socket, is_counted: bool) -> None:
        with suppress(OSError), source:
            while chunk := source.recv(1 << 16):
                self.sent += is_counted * len(chunk)
                target.sendall(chunk)

    def rows_of_lone_tasks(self) -> list[int]:
        """For each stage so far, the rows that it read if it was a single task, and else 0."""
        [path] = self._events.glob("[!.]*")
        stages: dict[int, list[int]] = {}
        with path.open() as lines:
            for end in (json.loads(one) for one in lines if '"SparkListenerTaskEnd"' in one[:40]):
                if used := end.get("Task Metrics"):
                    rows = used["Input Metrics"]["Records Read"]
                    rows += used["Shuffle Read Metrics"]["Total Records Read"]
                    stages.setdefault(end["Stage ID"], []).append(rows)
        return [0 if others else rows for rows, *others in stages.values()]


# One process can start only one Spark.
_server = cache(Server)


def spark(bench: Bench) -> Iterator[Result]:
    """Fisher from Parquet tables of 3 and 30 million sales. It needs Java and the extra `spark`."""
    server, index = _server(bench.folder), [WHOLE_TRIM]

    def on_spark(table: Path, name: str) -> tuple[Run, int, int, Run]:
        sent, stages = server.sent, len(server.rows_of_lone_tasks())
        with bench.scratch() as nothing, bench.scratch() as spark_dir:
            where = {"spark": server.address, "spark_dir": spark_dir, "records_table": table}
            run = bench.build(nothing, index, name, with_dbt=False, **where)
            received, most = server.sent - sent, max(server.rows_of_lone_tasks()[stages:])
            copy = bench.script("a copy of the audit", "spark_copy", spark_dir, server.address)
        return run, received, most, copy

    bench.warm_up(data.lean_sales(bench, 0, FEWEST_ROWS, "parquet"), index)
    measured = []
    for rows in (bench.rows(3 * MILLION), bench.rows(30 * MILLION)):
        folder = data.lean_sales(bench, 0, rows, "parquet")
        [table] = folder.iterdir()
        here = bench.build(folder, index, "DuckDB")
        ours, sent, most, copy = on_spark(table, f"{rows:,} on Spark")
        job = bench.script("PySpark job", "with_pyspark", table, server.address)
        measured.append((ours, sent))
        targets = [
            time_ratio(ours, job, 4),
            Target("time, the copy / the job", copy.seconds / job.seconds),
            Target("time, ours / DuckDB", ours.seconds / here.seconds),
        ]
        targets += [peak(ours, 1), Target("MB received", sent / 1e6)]
        targets.append(Target("rows of a lone task / sales", most / rows, "at most", 0.5))
        checks = [same(ours, here), same(ours, job)]
        yield Result(f"Spark, {rows:,} sales", [ours, here, job, copy], targets, checks)
    (small, few_bytes), (large, many_bytes) = measured
    growth = Target("bytes received, large / small", many_bytes / few_bytes, "at most", 2)
    yield Result("Spark, ten times the sales", [], [time_ratio(large, small, 11), growth])
