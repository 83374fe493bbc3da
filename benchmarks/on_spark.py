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
from benchmarks.bench import Bench, Run
from benchmarks.data import MILLION, WHOLE_TRIM
from benchmarks.results import Result, Target, peak, same, time_ratio
from property_indices.spark.session import start_here

_SLOWEST = 16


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
    """Fisher from Parquet tables of 3,000 and 30 million sales. It needs Java and `[spark]`."""
    server, index = _server(bench.folder), [WHOLE_TRIM]

    def on_spark(folder: Path, name: str = "ours") -> tuple[Run, list[Target]]:
        [table], sent = folder.iterdir(), server.sent
        with bench.scratch() as nothing, bench.scratch() as there, bench.scratch() as output:
            where = {"spark": server.address, "spark_dir": there, "records_table": table}
            run = bench.build(nothing, index, name, with_dbt=False, output_dir=output, **where)
            return run, [Target("MB received", (server.sent - sent) / 1e6), *_profile(output, run)]

    few = data.lean_sales(bench, 0, 3_000, "parquet")
    bench.warm_up(few, index)
    if not server.sent:
        on_spark(few, "a first build on Spark, which is not timed")
    (ours, facts), here = on_spark(few), bench.build(few, index, "DuckDB")
    targets = [Target("seconds", ours.seconds, "at most", 60), *facts]
    yield Result("Spark, 3,000 sales", [ours, here], targets, [same(ours, here)])

    rows, stages = bench.rows(30 * MILLION), len(server.rows_of_lone_tasks())
    many = data.lean_sales(bench, 0, rows, "parquet")
    ours, facts = on_spark(many)
    most = max(server.rows_of_lone_tasks()[stages:])
    job = bench.script("PySpark job", "with_pyspark", *many.iterdir(), server.address)
    here = bench.build(many, index, "DuckDB")
    targets = [time_ratio(ours, job, 10), peak(ours, 1)]
    targets += [Target("rows of a lone task / sales", most / rows, "at most", 0.5), *facts]
    checks = [same(ours, here), same(ours, job)]
    yield Result(f"Spark, {rows:,} sales", [ours, here, job], targets, checks)


def _profile(output: Path, run: Run) -> list[Target]:
    """The seconds of the slowest models and gates, from dbt's log."""
    log = (output / "logs" / "dbt.log").read_text(encoding="utf-8")
    ends = re.findall(r"([\w-]+)(?:\.0)? \.* ?\[(?:OK|PASS|WARN)[ \d]* in ([\d.]+)s\]", log)
    slowest = sorted(((float(seconds), name) for name, seconds in ends), reverse=True)[:_SLOWEST]
    rest = run.seconds - sum(seconds for seconds, _ in slowest)
    return [Target(f"s in {name}", seconds) for seconds, name in [*slowest, (rest, "all else")]]
