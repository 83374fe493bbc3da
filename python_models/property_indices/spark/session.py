"""Connect to Spark, starting one on this machine for `local[N]`."""

import logging
import os
import re
import secrets
import shutil
import socket
import sys
import threading
import warnings
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from property_indices.common.errors import InputError
from property_indices.spark import address as addresses

_SECONDS_TO_ANSWER = 30
# Earlier servers fail under the client of 4.3.
_OLDEST_SERVER = (4, 2)
# What the translated SQL relies on, whatever the cluster's own defaults.
_SEMANTICS = {
    "spark.sql.ansi.enabled": "true",
    "spark.sql.caseSensitive": "false",
    "spark.sql.decimalOperations.allowPrecisionLoss": "false",
    "spark.sql.files.ignoreCorruptFiles": "false",
    "spark.sql.files.ignoreMissingFiles": "false",
    "spark.sql.legacy.ctePrecedencePolicy": "CORRECTED",
    "spark.sql.legacy.timeParserPolicy": "CORRECTED",
    "spark.sql.mapKeyDedupPolicy": "LAST_WIN",
    "spark.sql.parquet.datetimeRebaseModeInWrite": "CORRECTED",
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.sources.partitionOverwriteMode": "STATIC",
    "spark.sql.variable.substitute": "false",
    # Inferring constraints takes longer than many of these queries run.
    "spark.sql.constraintPropagation.enabled": "false",
    "spark.sql.maxPlanStringLength": "10000",
    "spark.sql.ui.explainMode": "simple",
    # Java never compiles a longer method, and runs it many times more slowly.
    "spark.sql.codegen.hugeMethodLimit": "8000",
    # A hash join spares the sort of both sides, wherever a partition turns out small enough.
    "spark.sql.adaptive.maxShuffledHashJoinLocalMapThreshold": "128m",
    # For the first line of each file of `records_table`.
    "spark.sql.optimizer.mapLookupHashThreshold": "8",
    # In Spark 4.3 this rule breaks some unions.
    "spark.sql.optimizer.excludedRules": (
        "org.apache.spark.sql.catalyst.optimizer.RemoveRedundantAliases"
    ),
}
# With few observations, compiling a query and sharing it out take longer than running it.
FEW_RECORDS = 100_000
FOR_FEW = {
    "spark.sql.codegen.wholeStage": "false",
    "spark.sql.codegen.factoryMode": "NO_CODEGEN",
    "spark.sql.subexpressionElimination.enabled": "false",
    "spark.sql.shuffle.partitions": "2",
}


def connect(address: str) -> Any:
    addresses.check(address)
    warnings.filterwarnings("ignore", message="PySpark does not yet fully support pandas")
    try:
        from pyspark.sql.connect.client.retries import DefaultPolicy
        from pyspark.sql.connect.session import SparkSession
    except ImportError:
        raise InputError(
            "Spark needs the extra `spark`. Install it from the project's folder, by path: "
            "pip install 'path/to/property_indices[spark]'"
        ) from None
    for name in ("SQLQueryContextLogger", "DataFrameQueryContextLogger"):
        logging.getLogger(name).disabled = True
    url = start_here(address) if addresses.is_local(address) else addresses.with_options(address)
    try:
        session = SparkSession(url)
    except Exception:
        raise InputError(
            f"{address}: its options can't be read. Write them as token=...;use_ssl=true."
        ) from None
    # pyspark's own policy tries for ten minutes, which is too long for a wrong address.
    session.client.set_retry_policies([DefaultPolicy(max_retries=4, max_backoff=4000)])
    answers: list[str | Exception] = []

    def ask() -> None:
        try:
            answers.append(session.version)
        except Exception as error:
            answers.append(error)

    asking = threading.Thread(target=ask, daemon=True)
    asking.start()
    asking.join(_SECONDS_TO_ANSWER)
    answer = answers[0] if answers else TimeoutError(f"no answer in {_SECONDS_TO_ANSWER} s")
    if isinstance(answer, Exception):
        session.client.close()
        raise InputError(
            f"No Spark Connect server answers at {address} ({cause(answer)}). Check the address, "
            "any token, and that the server is running."
        )
    if tuple(map(int, re.findall(r"\d+", answer)[:2])) < _OLDEST_SERVER:
        session.client.close()
        raise InputError(
            f"{address} runs Spark {answer}, and version {'.'.join(map(str, _OLDEST_SERVER))} or "
            "later is needed. Use a newer server, or build without Spark."
        )
    if not addresses.is_local(address):
        session.client.set_retry_policies([DefaultPolicy()])
    for key, value in _SEMANTICS.items():
        session.conf.set(key, value)
    return session


def disconnect(session: Any, *, is_lost: bool = False) -> None:
    if not is_lost:
        with suppress(Exception):
            session.client.release_session()
    session.client.close()


def cause(error: BaseException) -> str:
    details = getattr(error, "details", None)
    text = str(details() if callable(details) else error).strip() or type(error).__name__
    if "details = " in text:
        text = text.partition("details = ")[2]
    return addresses.scrub(text).splitlines()[0].strip('"').rstrip(".")[:400]


def is_lost(error: BaseException) -> bool:
    signs = ("UNAVAILABLE", "RETRIES_EXCEEDED", "INVALID_HANDLE", "NO_ACTIVE_SESSION")
    return any(sign in str(error) for sign in (*signs, "SESSION_CHANGED", "session ID"))


@cache
def start_here(master: str) -> str:
    """A server that only this process can use. It ends with the process."""
    home = os.environ.get("JAVA_HOME")
    if not shutil.which("java", path=str(Path(home, "bin")) if home else None):
        raise InputError(
            f"Spark on this machine ({master}) needs Java 17 or later, and none was found. "
            "Install it, or set JAVA_HOME to its folder."
        )
    from pyspark import SparkConf, SparkContext

    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token = secrets.token_hex(16)
    for name, value in (
        ("SPARK_LOCAL_IP", "127.0.0.1"),
        ("SPARK_SCALA_VERSION", "2.13"),
        ("PYSPARK_PYTHON", sys.executable),
    ):
        os.environ.setdefault(name, value)
    conf = SparkConf().setMaster(master).setAppName("property_indices")
    conf.setAll(
        [
            ("spark.plugins", "org.apache.spark.sql.connect.SparkConnectPlugin"),
            ("spark.connect.grpc.binding.address", "127.0.0.1"),
            ("spark.connect.grpc.binding.port", str(port)),
            ("spark.driver.memory", os.environ.get("SPARK_DRIVER_MEMORY", "4g")),
            ("spark.sql.shuffle.partitions", str(4 * (os.cpu_count() or 2))),
            ("spark.ui.enabled", "false"),
            ("spark.ui.showConsoleProgress", "false"),
            ("spark.log.level", "OFF"),
        ]
    )
    # In the environment, since the JVM's command line shows its configuration to every user.
    before = os.environ.get(name := "SPARK_CONNECT_AUTHENTICATE_TOKEN")
    os.environ[name] = token
    try:
        SparkContext(conf=conf)
    except Exception as error:
        raise InputError(
            f"Spark did not start on this machine ({cause(error)}). It needs Java 17 or later."
        ) from None
    finally:
        del os.environ[name]
        os.environ.update({name: before} if before else {})
    return f"sc://localhost:{port}/;token={token}"
