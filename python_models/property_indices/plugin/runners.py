"""Run each node from the SQL that an earlier build compiled for it.

Rendering a node's Jinja takes dbt longer than most of its SQL takes DuckDB, and gives the same text
in every build. So these runners keep that text in the user's cache, with any question that it asked
of the definitions, and use it again while the answers are the same. A node that reads a var, or has
hooks, grants or the like, always takes dbt's own way.

Every gate runs, and so does every model but an idle one: a table that lacks what it `needs`, and
came out empty when it last did. That is made from its saved columns.
"""

import json
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, cast

from dbt.artifacts.resources.types import NodeType
from dbt.artifacts.schemas.results import RunStatus
from dbt.artifacts.schemas.run import RunResult
from dbt.task.build import BuildTask
from dbt.task.run import ModelRunner
from dbt.task.seed import SeedRunner
from dbt.task.test import TestResultData, TestRunner
from dbt_common.exceptions import DbtRuntimeError

from property_indices.common.cache import cache_folder, library_digest, saving
from property_indices.common.text import sql_name, sql_text
from property_indices.plugin import memory, turns

# With any of these configs, a node needs its materialization.
_EXTRAS = (
    *("pre_hook", "post_hook", "grants", "persist_docs", "sql_header", "indexes"),
    *("store_failures", "store_failures_as", "where", "limit"),
)
_PLAIN_GATE = {"fail_calc": "count(*)", "warn_if": "!= 0", "error_if": "!= 0"}
# These change what `ref` gives.
_OTHER_MODES = ("empty", "sample", "defer")
_hashing = threading.Lock()
_listening = threading.Lock()


def install() -> None:
    runners: dict[NodeType, Any] = {
        NodeType.Model: _Model,
        NodeType.Test: _Gate,
        NodeType.Seed: _Seed,
    }
    BuildTask.RUNNER_MAP = BuildTask.RUNNER_MAP | runners


def _contents(manifest: Any, config: Any) -> Iterator[bytes]:
    """Everything that compiled SQL, and the types that a contract checks, can depend on."""
    yield repr(config.cli_vars.get("property_indices_methods", config.vars.to_dict())).encode()
    for key, node in sorted(manifest.nodes.items()):
        yield repr((key, node.relation_name, node.raw_code, node.config, node.columns)).encode()
    for key, macro in sorted(manifest.macros.items()):
        yield f"{key} {macro.macro_sql}".encode()
    yield library_digest()


class _Saved:
    """What the three runners share. dbt makes one runner for each node."""

    node: Any
    adapter: Any
    config: Any
    compiler: Any
    was_idle = False
    # Hashed once a build, before any node is compiled.
    _folder: tuple[Any, Path] | None = None
    # What is asked of is written once in a build, before the nodes that ask.
    _answers: ClassVar[dict[str, str]] = {}

    @cached_property
    def is_plain(self) -> bool:
        node, args = self.node, self.config.args
        columns = [node, *node.columns.values()]
        return not (
            any(node.config.get(key) for key in _EXTRAS)
            or any(getattr(one, "constraints", None) for one in columns)
            or any(node.config.get(key, usual) != usual for key, usual in _PLAIN_GATE.items())
            or node.config.materialized not in ("table", "view", "test", "seed")
            or any(call in node.raw_code for call in ("var(", "settings("))
            or any(getattr(args, mode, None) for mode in _OTHER_MODES)
        )

    def run(self, compiled_node: Any, manifest: Any) -> Any:
        turn = "small" if self.was_idle else turns.turn_of(self.node, manifest)
        while True:
            with turns.taking(turn):
                try:
                    return super().run(compiled_node, manifest)  # type: ignore[misc]
                except DbtRuntimeError as error:
                    if "Out of Memory" not in str(error):
                        raise
                    self.adapter.connections.rollback_if_open()
                    if not memory.rise(self.sql) and turn == "alone":
                        raise
                    turn = "alone"

    def path(self, manifest: Any, suffix: str) -> Path:
        with _hashing:
            if _Saved._folder is None or _Saved._folder[0] is not self.config:
                _Saved._answers.clear()
                _Saved._folder = self.config, cache_folder("sql", _contents(manifest, self.config))
        return _Saved._folder[1] / f"{self.node.name}.{suffix}"

    def sql(self, statement: str) -> list[tuple[Any, ...]]:
        """It is logged as any other, but its result isn't made into one of dbt's tables."""
        return list(self.adapter.connections.add_query(statement, auto_begin=False)[1].fetchall())

    def ask(self, query: str) -> str:
        if query not in self._answers:
            self._answers[query] = repr(self.sql(query))
        return self._answers[query]

    def replace(self, kind: str, query: str) -> RunResult:
        """Replace the node's relation, as the project's own materializations do."""
        self.sql(f"create or replace {kind} {self.node.relation_name} as (\n{query}\n)")
        return self.succeeded(kind)

    def succeeded(self, kind: str) -> RunResult:
        relation = self.adapter.Relation.create_from(self.config, self.node, type=kind)
        self.adapter.cache_added(relation)
        return RunResult(
            node=self.node,
            status=RunStatus.Success,
            timing=[],
            thread_id=threading.current_thread().name,
            execution_time=0,
            message="OK",
            adapter_response={"_message": "OK"},
            failures=None,
        )

    def can_replace(self, kind: str) -> bool:
        """A relation of another kind must be dropped first."""
        node = self.node
        found = self.adapter.cache.relations.get(
            (node.database.lower(), node.schema.lower(), node.alias.lower())
        )
        return found is None or bool(found.inner.type == kind)


class _Compiled(_Saved):
    """A model or gate. `saved` is its entry in the cache, if that still holds."""

    saved: dict[str, Any] | None = None

    def compile(self, manifest: Any) -> Any:
        if not self.is_plain:
            return self.compiler.compile_node(self.node, manifest, {})
        self._path = self.path(manifest, "json")
        self._entries: list[dict[str, Any]] = []
        with suppress(OSError, ValueError):
            self._entries = json.loads(self._path.read_bytes())
        for entry in self._entries:
            if all(self.ask(query) == answer for query, answer in entry["asked"].items()):
                self.saved, self.was_idle = entry, "idle" in entry
                self.node.compiled_code, self.node.compiled = entry["code"], True
                self.node.extra_ctes_injected = True
                return self.compiler._write_node(self.node)
        self._asked: list[str] = []
        with self._noting_questions():
            return self.compiler.compile_node(self.node, manifest, {})

    @contextmanager
    def _noting_questions(self) -> Iterator[None]:
        """Every thread has the same adapter."""
        with _listening:
            execute, own_thread = self.adapter.execute, threading.get_ident()

            def listening(sql: str, *arguments: Any, **options: Any) -> Any:
                if threading.get_ident() == own_thread:
                    self._asked.append(sql)
                return execute(sql, *arguments, **options)

            self.adapter.execute = listening
            try:
                yield
            finally:
                del self.adapter.execute

    def save(self, **extras: str) -> None:
        if self.is_plain and self.saved is None:
            asked = {query: self.ask(query) for query in self._asked}
            entry = {"asked": asked, "code": self.node.compiled_code, **extras}
            with saving(self._path) as draft:
                draft.write_text(json.dumps([entry, *self._entries[:15]]), "utf-8")


def _needs_of(model: Any) -> str | None:
    """The input table, with any `where`, without a row of which a model has no rows."""
    _, *folders, _ = model.fqn
    if model.config.materialized != "table":
        return None
    if folders[:1] == ["methods"]:
        return f"variants where method = {sql_text(folders[1])}"
    return cast(str | None, model.config.meta.get("needs"))


class _Model(_Compiled, ModelRunner):
    is_idle = False

    def execute(self, model: Any, manifest: Any) -> Any:
        kind, is_python = model.config.materialized, model.language == "python"
        if self.saved is None or not self.can_replace(kind):
            result = super().execute(model, manifest)  # type: ignore[no-untyped-call]
            self.save(
                **({"job": self._python_job(model)} if is_python else {}), **self._idle(model)
            )
            return result
        if columns := self.saved.get("idle"):
            self.is_idle = True
            self.sql(f"create or replace table {model.relation_name} ({columns})")
            return self.succeeded(kind)
        if is_python:
            self.sql(f"drop table if exists {model.relation_name}")
            self.adapter.submit_python_job({"alias": model.alias, "config": {}}, self.saved["job"])
            return self.succeeded(kind)
        if not model.config.contract.enforced:
            return self.replace(kind, model.compiled_code)
        # This same SQL has met its contract, which also sets the order of the columns.
        columns = ", ".join(map(sql_name, model.columns))
        return self.replace(kind, f"select {columns} from (\n{model.compiled_code}\n)")

    def _idle(self, model: Any) -> dict[str, str]:
        """The columns of a model that turned out idle. It adds the questions that show as much."""
        if not (self.is_plain and self.saved is None and (needs := _needs_of(model))):
            return {}
        schema = sql_name(f"{self.config.credentials.schema}_input")
        need = f"select 1 from {schema}.{needs} limit 1"
        self._asked.append(need)
        any_row = f"select 1 from {model.relation_name} limit 1"
        if self.ask(need) != "[]" or self.ask(any_row) != "[]":
            return {}
        # A model may pass on a column for each variable.
        self._asked.append(
            f"select role, max(position) from {schema}.index_numbers group by role order by role"
        )
        columns = self.sql(f"describe {model.relation_name}")
        return {"idle": ", ".join(f"{sql_name(name)} {kind}" for name, kind, *_ in columns)}

    def _python_job(self, model: Any) -> str:
        relation = self.adapter.Relation.create_from(self.config, model)
        given = {"temporary": False, "relation": relation, "compiled_code": model.compiled_code}
        return str(self.adapter.execute_macro("py_write_table", kwargs=given))


class _Gate(_Compiled, TestRunner):
    def execute_data_test(self, data_test: Any, manifest: Any) -> Any:
        if not self.is_plain:
            return super().execute_data_test(data_test, manifest)
        [(failures,)] = self.sql(f"select count(*) from (\n{data_test.compiled_code}\n)")
        self.save()
        return TestResultData(failures, failures > 0, failures > 0, {"_message": "OK"})


class _Seed(_Saved, SeedRunner):
    def execute(self, model: Any, manifest: Any) -> Any:
        # dbt hashes the content of a seed of up to a megabyte, and the path of a larger one.
        is_kept = self.is_plain and model.checksum.name == "sha256" and self.can_replace("table")
        path = self.path(manifest, f"{model.checksum.checksum[:32]}.parquet")
        if is_kept and path.exists() and not getattr(self.config.args, "show", False):
            with suppress(DbtRuntimeError):
                return self.replace("table", f"from read_parquet({sql_text(str(path))})")
        result = super().execute(model, manifest)  # type: ignore[no-untyped-call]
        if is_kept:
            with suppress(DbtRuntimeError), saving(path) as draft:
                place = sql_text(str(draft))
                self.adapter.execute(f"copy {model.relation_name} to {place} (format parquet)")
        return result
