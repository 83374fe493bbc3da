"""The row tables of one build. Each has an empty twin in DuckDB, which types its queries."""

import re
import shutil
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path
from typing import Any, Self

import pyarrow as pa
from duckdb import DuckDBPyConnection, DuckDBPyRelation
from sqlglot import exp
from sqlglot.errors import SqlglotError

from property_indices.common.errors import InputError
from property_indices.definitions.settings import Settings
from property_indices.spark import address as addresses
from property_indices.spark import session as sessions
from property_indices.spark.crossing import columns_of, come_down, going_up
from property_indices.spark.patterns import NotPortableError
from property_indices.spark.queries import Catalogue, to_spark
from property_indices.spark.snapshots import Snapshot, measure

# A table of up to this many rows travels within the plans that read it.
_INLINE_ROWS = 5_000
_BATCH_ROWS = 200_000
_ABANDONED_AFTER = timedelta(days=7)
_STAMP = "%Y%m%dT%H%M%S"
_OWN_FOLDER = re.compile(r".+/(work|audit|releases)/(\d{8}T\d{6})-[0-9a-f]{12}")


class Remote:
    """A build's session on Spark Connect, with the tables that it keeps there."""

    def __init__(self, address: str, root: str = "") -> None:
        self.address, self.root = address, root.rstrip("/")
        self.session = sessions.connect(address)
        self.build = f"{datetime.now(UTC):{_STAMP}}-{uuid.uuid4().hex[:12]}"
        # The first fault, after which nothing more is asked of the cluster.
        self.fault: str | None = None
        self._is_lost = False
        self.has_few_records = False
        self.exports_records = False
        # The folders to clear at the end.
        self.drafts = {self.folder("work")} if root else set()
        # Row tables that Python has made for a model, by its name.
        self.made: dict[str, Any] = {}
        # The kind of each empty relation in DuckDB.
        self.twins: dict[str, str] = {}
        # The snapshots that this build took, and those of earlier ones that it has checked.
        self.snapshots: dict[str, Snapshot] = {}
        self.checked: set[Snapshot] = set()
        self._tables: dict[tuple[str, str], str] = {}
        self._sent: dict[str, str] = {}
        self._count = 0

    @classmethod
    def for_build(cls, settings: Settings) -> Self:
        address, root = str(settings.spark), settings.spark_dir
        addresses.check(address)
        if addresses.is_here(address, root or ""):
            root = Path(root or settings.output_dir / "spark").expanduser().resolve().as_posix()
        if not root or not re.fullmatch(r"(\w+:/|/)[^*?\[\]{}\\]+", root):
            raise InputError(
                "Set the var spark_dir (--spark-dir) to a folder that the cluster can write, as a "
                "whole path or an address such as s3a://bucket/indices, with none of *?[]{}\\ "
                "in it."
            )
        if settings.export_records and not addresses.is_here(address, root):
            raise InputError(
                "The var export_records (--export-records) would copy the cluster's records to "
                "this machine. Build without it, and read records and observation_audit there."
            )
        remote = cls(address, root)
        remote.exports_records = settings.export_records
        try:
            with remote.faults(f"write to {root}"):
                remote.session.range(1).write.parquet(f"{remote.folder('work')}/started")
                remote._clear_abandoned()
        except InputError:
            remote.close()
            raise
        return remote

    def folder(self, kind: str) -> str:
        return f"{self.root}/{kind}/{self.build}"

    @contextmanager
    def faults(self, task: str) -> Iterator[None]:
        """Turn whatever goes wrong into one message."""
        from grpc import RpcError
        from pyspark.errors import PySparkException

        try:
            yield
        except (NotPortableError, SqlglotError) as error:
            self.fault = (
                f"Spark can't {task}: it has nothing that is known to do the same as {error}. "
                "Write it another way, or build without Spark."
            )
            raise InputError(self.fault) from None
        except (PySparkException, RpcError) as error:
            self._is_lost = sessions.is_lost(error)
            self.fault = f"Spark at {self.address} could not {task}: {sessions.cause(error)}."
            if self._is_lost:
                self.fault = (
                    f"The connection to Spark at {self.address} was lost. Check that the server "
                    "is running, and build again."
                )
            raise InputError(self.fault) from None

    def fit_to(self, records: int, indices: int) -> None:
        self.has_few_records = records < sessions.FEW_RECORDS
        for key, value in (
            sessions.FOR_FEW.items() if records * indices < sessions.FEW_RECORDS else ()
        ):
            self.session.conf.set(key, value)

    def forget(self, relation: str) -> None:
        del self._tables[_key(relation)]

    def name(self, relation: str, frame: Any) -> None:
        """From now on, a DuckDB relation stands for this data frame."""
        self._tables[_key(relation)] = self._view(frame)

    def frame_of(self, relation: str) -> Any:
        return self.session.table(self._tables[_key(relation)])

    def frame(
        self, db: DuckDBPyConnection, sql: str, named: Mapping[str, str] | None = None
    ) -> Any | None:
        """A query for DuckDB, as a data frame. None if it reads no rows."""
        # A table without a schema is one that Python has named for this query alone.
        kept = self._sent if named is None else {}

        def send(query: str) -> str:
            if query not in kept:
                kept[query] = self._view(self.sent(db.sql(query)))
            return kept[query]

        @cache
        def store(query: str) -> str:
            rows = self.session.sql(to_spark(query, catalogue, {}))
            return self._view(self.stored(rows))

        catalogue = Catalogue(
            lambda query: columns_of(db.sql(query)),
            lambda schema, name: self._tables.get((schema, name)),
            send,
            store,
        )
        translated = to_spark(sql, catalogue, named or {})
        return translated and self.session.sql(translated)

    def query(
        self, db: DuckDBPyConnection, sql: str, named: Mapping[str, str] | None = None
    ) -> DuckDBPyRelation:
        """Run a query with a small result. DuckDB must know the `named` too."""
        here, frame = db.sql(sql), self.frame(db, sql, named)
        return here if frame is None else come_down(db, frame.toArrow(), columns_of(here))

    def sent(self, relation: DuckDBPyRelation) -> Any:
        """A DuckDB relation as a data frame."""
        reader = going_up(relation).to_arrow_reader(_BATCH_ROWS)
        batches, path = (pa.Table.from_batches([batch]) for batch in reader), self._new_path()
        first = next(batches, reader.schema.empty_table())
        frame = self._frame(first)
        if first.num_rows <= _INLINE_ROWS or not self.root:
            for batch in batches:
                frame = frame.union(self._frame(batch))
            return frame
        frame.write.parquet(path)
        for batch in batches:
            self._frame(batch).write.mode("append").parquet(path)
        return self.session.read.schema(frame.schema).parquet(path)

    def _frame(self, table: pa.Table) -> Any:
        from pyspark.sql.pandas.types import from_arrow_schema

        return self.session.createDataFrame(table, from_arrow_schema(table.schema))

    def stored(self, frame: Any, path: str | None = None) -> Any:
        """Compute a data frame once. The planner drops whatever reads an empty one."""
        path = path or self._new_path()
        frame.write.parquet(path)
        stored = self.session.read.schema(frame.schema).parquet(path)
        return stored.limit(0) if stored.isEmpty() else stored

    def take_snapshot(self, name: str, frame: Any) -> Snapshot:
        """It is cleared at the end of the build, unless the release is made."""
        self.drafts.add(self.folder("releases"))
        path = f"{self.folder('releases')}/{name}"
        with self.faults(f"write {path}"):
            frame.write.parquet(path)
            self.snapshots[name] = measure(self.session.read.parquet(path), path)
        return self.snapshots[name]

    def read_snapshot(self, snapshot: Snapshot) -> Any:
        """Nothing is read from one without a check of its hash."""
        with self.faults(f"read a release's snapshot, {snapshot.path}"):
            frame = self.session.read.parquet(snapshot.path)
            if snapshot not in self.checked and measure(frame, snapshot.path) != snapshot:
                self.fault = (
                    f"{snapshot.path} has changed since it was released. Restore it from a backup: "
                    "a release's snapshot must never be edited."
                )
                raise InputError(self.fault)
        self.checked.add(snapshot)
        return frame

    def _new_path(self) -> str:
        self._count += 1
        return f"{self.folder('work')}/{self._count}"

    def _view(self, frame: Any) -> str:
        self._count += 1
        frame.createOrReplaceTempView(name := f"table_{self._count}")
        return name

    def clear(self, folder: str) -> None:
        """Empty a folder that a build made. Spark Connect can overwrite one, but not remove it."""
        if not _OWN_FOLDER.fullmatch(folder):
            return
        if addresses.is_here(self.address, folder):
            shutil.rmtree(folder, ignore_errors=True)
        elif not self._is_lost:
            nothing = self.session.sql("select 1 as a, 1 as b limit 0")
            nothing.write.mode("overwrite").partitionBy("a").parquet(folder)

    def _clear_abandoned(self) -> None:
        marks = self.session.read.format("binaryFile").load(f"{self.root}/work/*/started")
        for build in {path.split("/")[-3] for path in marks.inputFiles()}:
            if found := _OWN_FOLDER.fullmatch(f"{self.root}/work/{build}"):
                started = datetime.strptime(found[2], _STAMP).replace(tzinfo=UTC)
                if datetime.now(UTC) - started > _ABANDONED_AFTER:
                    self.clear(found[0])

    def close(self) -> None:
        # What can't be cleared now is left to a later build.
        with suppress(Exception):
            for folder in sorted(self.drafts):
                self.clear(folder)
        sessions.disconnect(self.session, is_lost=self._is_lost)


def _key(relation: str) -> tuple[str, str]:
    table = exp.to_table(relation, dialect="duckdb")
    return table.db, table.name
