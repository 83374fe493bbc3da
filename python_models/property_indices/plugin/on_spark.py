"""Send each node that touches rows to Spark. This is the one place that hooks into dbt's internals.

DuckDB still makes every model, from row tables that are empty. That checks its contract and settles
its types. Spark then computes it: a row table stays there, and any other is filled in here.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dbt.artifacts.resources.types import NodeType
from dbt.task.build import BuildTask
from dbt.task.run import ModelRunner, RunTask
from dbt.task.test import TestRunner
from dbt_common.exceptions import DbtRuntimeError

from property_indices.common.errors import InputError
from property_indices.common.text import sql_name
from property_indices.spark import running

_PACKAGE = "property_indices"
# A cluster serves one node at a time, whatever the profile's threads.
_one_at_a_time = threading.Lock()


def install() -> None:
    """Only a build with the var `spark` calls this."""
    runners: dict[NodeType, Any] = dict(BuildTask.RUNNER_MAP)
    for kind, routed in ((NodeType.Model, _Model), (NodeType.Test, _Gate)):
        if not issubclass(runners[kind], routed):
            runners[kind] = type(routed.__name__, (routed, runners[kind]), {})
    BuildTask.RUNNER_MAP = runners
    BuildTask.after_run = _after_run  # type: ignore[method-assign]


def _after_run(self: Any, adapter: Any, results: Any) -> None:
    try:
        RunTask.after_run(self, adapter, results)
    finally:
        if remote := running.current():
            from property_indices.spark.audit import leave

            nodes = self.manifest.nodes.values()
            marts = {one.relation_name for one in nodes if _is_rows(one) and "mart" in one.tags}
            with adapter.connection_named("spark"), _cursor(adapter) as db:
                leave(remote, db, _input_schema(adapter), marts)
        running.stop()


def _input_schema(adapter: Any) -> str:
    return sql_name(f"{adapter.config.credentials.schema}_input")


def _is_rows(node: Any) -> bool:
    return node.package_name == _PACKAGE and "rows" in node.tags


@contextmanager
def _cursor(adapter: Any) -> Iterator[Any]:
    try:
        with adapter.connections.get_thread_connection().handle.cursor().cursor() as db:
            yield db
    except InputError as error:
        raise DbtRuntimeError(f"{running.STOPPED}{error}") from None


class _Routed:
    node: Any
    adapter: Any
    skip: bool

    def run_with_hooks(self, manifest: Any) -> Any:
        with _one_at_a_time:
            # One fault of the cluster gives one message.
            if (
                (remote := running.current())
                and remote.fault
                and self.node.package_name == _PACKAGE
            ):
                self.skip = True
            return super().run_with_hooks(manifest)  # type: ignore[misc]

    def reads_rows(self, manifest: Any) -> bool:
        keys = self.node.depends_on.nodes
        parents = (manifest.nodes.get(key) or manifest.sources.get(key) for key in keys)
        rows = [one for one in parents if one and _is_rows(one)]
        if self.node.package_name == _PACKAGE:
            return bool(rows)
        if working := [one.name for one in rows if "mart" not in one.tags]:
            raise DbtRuntimeError(
                f"{self.node.name} reads {working[0]}, whose rows are on Spark. Read a mart."
            )
        return False


class _Model(_Routed, ModelRunner):
    def execute(self, model: Any, manifest: Any) -> Any:
        if model.name == "stg_input__files":
            running.allow()
        try:
            result = super().execute(model, manifest)  # type: ignore[no-untyped-call]
        except DbtRuntimeError:
            # A Python model buries the message in a traceback.
            if (remote := running.current()) and remote.fault:
                raise DbtRuntimeError(f"{running.STOPPED}{remote.fault}") from None
            raise
        if not (remote := running.current()):
            return result
        from property_indices.spark import nodes

        sql = None
        if model.language == "sql":
            names = ", ".join(map(sql_name, model.columns))
            # A contract sets the order of the columns.
            listed = names if model.config.contract.enforced else "*"
            sql = f"select {listed} from (\n{model.compiled_code}\n) as model"
        with _cursor(self.adapter) as db, remote.faults(f"compute {model.name}"):
            if _is_rows(model):
                is_view = model.config.materialized == "view"
                nodes.keep(remote, db, model.relation_name, sql, is_view=is_view)
                if "mart" in model.tags:
                    nodes.publish(remote, db, model.name, model.relation_name)
            elif self.reads_rows(manifest) and sql:
                nodes.fill(remote, db, model.relation_name, model.compiled_code)
        return result


class _Gate(_Routed, TestRunner):
    def execute_data_test(self, data_test: Any, manifest: Any) -> Any:
        if not ((remote := running.current()) and self.reads_rows(manifest)):
            return super().execute_data_test(data_test, manifest)
        from property_indices.spark import nodes

        with _cursor(self.adapter) as db, remote.faults(f"run the gate {data_test.name}"):
            # The last hook runs this again, for its messages.
            table = f"{_input_schema(self.adapter)}.{sql_name(f'found_by_{data_test.name}')}"
            data_test.compiled_code = nodes.findings(remote, db, table, data_test.compiled_code)
        return TestRunner.execute_data_test(self, data_test, manifest)
