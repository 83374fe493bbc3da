"""An empty database of either kind for a test, with its address in an environment variable."""

import importlib
import sqlite3
import sys
from contextlib import closing
from dataclasses import dataclass

import pyarrow as pa
from adbc_driver_postgresql import dbapi

from builds import ROOT

sys.path.append(str(ROOT))
postgres = importlib.import_module("benchmarks.postgres")


@dataclass(frozen=True)
class Database:
    driver: str
    address: str

    @classmethod
    def on(cls, server, name):
        return cls("postgresql", f"{server.address(name)}?options=-csearch_path%3Dindices,public")

    def _connect(self):
        if self.driver == "sqlite":
            return closing(sqlite3.connect(self.address, isolation_level=None))
        return dbapi.connect(self.address, autocommit=True)

    def run(self, *statements):
        with self._connect() as connection, closing(connection.cursor()) as cursor:
            for statement in statements:
                cursor.execute(statement)

    def rows(self, query):
        with self._connect() as connection, closing(connection.cursor()) as cursor:
            cursor.execute(query)
            return cursor.fetchall()

    def fill(self, name, rows):
        module = importlib.import_module(f"adbc_driver_{self.driver}.dbapi")
        with module.connect(self.address, autocommit=True) as one, one.cursor() as cursor:
            cursor.adbc_ingest(name, pa.Table.from_pylist(rows))
