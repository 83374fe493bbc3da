"""The row tables of one build. Each has an empty twin in DuckDB, which types its queries."""

import re
import shutil
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path
from typing import Any, Self

import pyarrow as pa
from duckdb import BinderException, DuckDBPyConnection, DuckDBPyRelation
from sqlglot import exp
from sqlglot.errors import SqlglotError

from property_indices.common.errors import InputError
from property_indices.definitions.settings import Settings
from property_indices.spark import address as addresses
from property_indices.spark import session as sessions
from property_indices.spark.crossing import columns_of, come_down, going_up
from property_indices.spark.needs import Catalogue
from property_indices.spark.patterns import NotPortableError
from property_indices.spark.queries import reads_rows, to_spark
from property_indices.spark.snapshots import Snapshot, measure
from property_indices.spark.source import Source

# A table of up to this many rows travels within the plans that read it.
_INLINE_ROWS = 5_000
_BATCH_ROWS = 200_000
_ABANDONED_AFTER = timedelta(days=7)
_STAMP = "%Y%m%dT%H%M%S"
_OWN_FOLDER = re.compile(r".+/(work|audit|releases)/(\d{8}T\d{6})-[0-9a-f]{12}(/\w+)?")


@dataclass(frozen=True)
class Kept:
    """How to find a row table again: as a query for DuckDB, or as Parquet on the cluster."""

    sql: str | None = None
    path: str | None = None
    # Whether the result of `sql` is written down while it is in use.
    is_table: bool = False


class Remote:
    """A build's session on Spark Connect, with the tables that it keeps there."""

    def __init__(self, address: str, root: str = "") -> None:
        self.address, self.root = address, root.rstrip("/")
        self.session = sessions.connect(address)
        self.build = f"{datetime.now(UTC):{_STAMP}}-{uuid.uuid4().hex[:12]}"
        # The first fault, after which nothing more is asked of the cluster.
        self.fault: str | None = None
        self._is_lost = False
        self.record_count = 0
        self.exports_records = False
        # The folders to clear at the end.
        self.drafts = {self.folder("work")} if root else set()
        # The row table that a Python model has just made.
        self.made: Any = None
        # The row tables, by their relations in DuckDB. Spark hears of each when it is first read.
        self.kept: dict[str, Kept] = {}
        # What `records_table` names, once it is open.
        self.source: Source | None = None
        # The snapshots that this build took, and those of earlier ones that it has checked.
        self.snapshots: dict[str, Snapshot] = {}
        self.checked: set[Snapshot] = set()
        self._tables: dict[tuple[str, str], str | Kept] = {}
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
        remote = cls.working_in(address, root)
        remote.exports_records = settings.export_records
        return remote

    @classmethod
    def working_in(cls, address: str, root: str) -> Self:
        remote = cls(address, root)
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
        self.record_count = records
        for key, value in (
            sessions.FOR_FEW.items() if records * indices < sessions.FEW_RECORDS else ()
        ):
            self.session.conf.set(key, value)

    def forget(self, relation: str) -> None:
        del self._tables[_key(relation)]

    def name(self, relation: str, frame: Any) -> None:
        """From now on, a DuckDB relation stands for this data frame."""
        self._tables[_key(relation)] = self._view(frame)

    def keep(self, relation: str, kept: Kept) -> None:
        self.kept[relation] = self._tables[_key(relation)] = kept

    def keep_view(self, db: DuckDBPyConnection, relation: str, sql: str) -> None:
        if reads_rows(sql, self._catalogue(db, {})):
            self.keep(relation, Kept(sql=sql))

    def keep_table(
        self, db: DuckDBPyConnection, relation: str, frame: Any, sql: str | None
    ) -> None:
        """One that is empty, like its twin, is left to DuckDB."""
        path = f"{self.folder('audit')}/{_key(relation)[1]}"
        if (stored := self._stored(db, f"from {relation}", frame, path)) is None:
            return
        self.keep(relation, Kept(path=path))
        # Nothing like a copy of the rows outlasts the build. `explain` computes it again.
        if sql and stored.count() > self.record_count / 2:
            self.keep(relation, Kept(sql=sql, is_table=True))
            self.drafts.add(path)
        self.name(relation, stored)

    def keep_sent(self, db: DuckDBPyConnection, relation: str) -> None:
        path = f"{self.folder('audit')}/{_key(relation)[1]}"
        self.sent(db.sql(f"from {relation}"), path)
        self.keep(relation, Kept(path=path))

    def frame_of(self, db: DuckDBPyConnection, relation: str) -> Any:
        if (key := _key(relation)) not in self._tables:
            return self.sent(db.sql(f"from {relation}"))
        return self.session.table(self._find(db, key))

    def _find(self, db: DuckDBPyConnection, key: tuple[str, str]) -> str:
        if isinstance(found := self._tables[key], str):
            return found
        if not found.sql:
            frame = self.session.read.parquet(found.path)
        elif not (translated := to_spark(found.sql, self._catalogue(db, self._sent), {})):
            frame = self.sent(db.sql(found.sql))
        else:
            frame = self._planned(translated)
            # Spark takes a call of Java for random, and would shuffle all that reads this view.
            if found.is_table or "reflect(" in translated:
                frame = self._written(frame, self._new_path())
        self._tables[key] = name = self._view(frame)
        return name

    def frame(
        self, db: DuckDBPyConnection, sql: str, named: Mapping[str, str] | None = None
    ) -> Any | None:
        """A query for DuckDB, as a data frame. None if DuckDB can answer it."""
        # A table without a schema is one that Python has named for this query alone.
        catalogue = self._catalogue(db, self._sent if named is None else {})
        translated = to_spark(sql, catalogue, named or {})
        return translated and self._planned(translated)

    def _planned(self, sql: str) -> Any:
        """`session.sql` would have the server analyse it once more."""
        from pyspark.sql.connect.dataframe import DataFrame
        from pyspark.sql.connect.plan import SQL

        return DataFrame(SQL(sql), self.session)

    def _catalogue(self, db: DuckDBPyConnection, sent: dict[str, str]) -> Catalogue:
        @cache
        def is_empty(query: str) -> bool:
            # It may be a subquery that needs the columns of an outer one.
            with suppress(BinderException):
                return not db.sql(f"select 1 from ({query}) limit 1").fetchall()
            return False

        def send(query: str) -> str:
            if query not in sent:
                sent[query] = self._view(self.sent(db.sql(query)))
            return sent[query]

        @cache
        def store(query: str) -> str | None:
            if not (translated := to_spark(query, catalogue, {})):
                return None
            stored = self._stored(db, query, self._planned(translated), self._new_path())
            return None if stored is None else self._view(stored)

        catalogue = Catalogue(
            lambda query: columns_of(db.sql(query)),
            is_empty,
            lambda *key: key in self._tables,
            lambda *key: self._find(db, key),
            send,
            store,
        )
        return catalogue

    def query(
        self, db: DuckDBPyConnection, sql: str, named: Mapping[str, str] | None = None
    ) -> DuckDBPyRelation:
        """Run a query with a small result. DuckDB must know the `named` too."""
        here, frame = db.sql(sql), self.frame(db, sql, named)
        return here if frame is None else come_down(db, frame.toArrow(), columns_of(here))

    def sent(self, relation: DuckDBPyRelation, path: str | None = None) -> Any:
        """A DuckDB relation as a data frame. It is stored if it is large, or has a `path`."""
        reader = going_up(relation).to_arrow_reader(_BATCH_ROWS)
        batches = (pa.Table.from_batches([batch]) for batch in reader)
        first = next(batches, reader.schema.empty_table())
        frame = self._frame(first)
        if not path and first.num_rows <= _INLINE_ROWS:
            for batch in batches:
                frame = frame.union(self._frame(batch))
            return frame
        frame.write.parquet(path := path or self._new_path())
        for batch in batches:
            self._frame(batch).write.mode("append").parquet(path)
        return self.session.read.schema(frame.schema).parquet(path)

    def _frame(self, table: pa.Table) -> Any:
        from pyspark.sql.pandas.types import from_arrow_schema

        return self.session.createDataFrame(table, from_arrow_schema(table.schema))

    def _stored(self, db: DuckDBPyConnection, twin: str, frame: Any, path: str) -> Any | None:
        """Compute a data frame once. None if it is empty, and so is DuckDB's query `twin`."""
        stored = self._written(frame, path)
        return None if stored.isEmpty() and not db.sql(twin).limit(1).fetchall() else stored

    def _written(self, frame: Any, path: str) -> Any:
        frame.write.parquet(path)
        return self.session.read.schema(frame.schema).parquet(path)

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
