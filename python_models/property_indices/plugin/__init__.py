"""The dbt-duckdb plugin: it places the warehouse, and gives the last hook its way to publish."""

import gc
import json
from pathlib import Path
from typing import Any

import duckdb
import yaml
from dbt.adapters.duckdb.credentials import DuckDBCredentials
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt.clients.jinja import get_rendered
from dbt.context.base import generate_base_context
from dbt.flags import get_flags
from dbt_common.exceptions import DbtRuntimeError

from property_indices.common.errors import InputError
from property_indices.common.memory import duckdb_resources
from property_indices.common.resources import project_dir
from property_indices.plugin import on_spark
from property_indices.plugin.invocation import Invocation, settle, stale_error
from property_indices.publishing import publish
from property_indices.publishing.inputs import changed_input
from property_indices.publishing.warehouse import claim
from property_indices.report.build import Build
from property_indices.spark import running
from property_indices.spark.address import check as check_address


class Plugin(BasePlugin):
    def initialize(self, plugin_config: dict[str, Any]) -> None:
        # A host project keeps its own warehouse, and lists the plugin only to publish.
        self._places_warehouse = bool(plugin_config.get("places_warehouse"))
        if self._places_warehouse:
            # dbt makes thousands of objects for each model, and each few hundred start a search
            # for garbage that can take in the whole manifest: about a tenth of a small build.
            gc.freeze()
            gc.set_threshold(50_000)
        if address := _vars("spark").get("spark"):
            try:
                check_address(str(address))
            except InputError as error:
                raise DbtRuntimeError(str(error)) from None
            on_spark.install()

    def update_connection_config(self, creds: DuckDBCredentials, config: dict[str, Any]) -> None:
        if not self._places_warehouse:
            return
        # The profile can't pass the var on: dbt would run any `{{ }}` in the path as a template.
        given = _vars("output_dir", "memory_limit")
        folder = Path(str(given.get("output_dir") or Path(creds.path).parent)).expanduser()
        limit = given.get("memory_limit")
        try:
            # DuckDB's own count allows for a container's share of the cores.
            with duckdb.connect() as probe:
                [(cores,)] = probe.sql("select current_setting('threads')").fetchall()
            resources = duckdb_resources(None if limit is None else str(limit), cores)
            config |= resources | config
            creds.path = str(claim(folder))
        except InputError as error:
            raise DbtRuntimeError(str(error)) from None

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        def publish_indices(request: str) -> str:
            try:
                with conn.cursor() as cursor:
                    return json.dumps(_finish(cursor, json.loads(request)))
            except InputError as error:
                return json.dumps({"problem": str(error)})

        conn.create_function("publish_indices", publish_indices, side_effects=True)


def _finish(connection: duckdb.DuckDBPyConnection, request: dict[str, Any]) -> dict[str, str]:
    """Publish, if this invocation completes a build."""
    outcome = settle(connection, Invocation.model_validate(request["invocation"]))
    if outcome.reason:
        return {"unpublished": f"Nothing was published: {outcome.reason}."}
    require_error_gates(request["gates"], request["disabled"])
    request = request | {"warnings": outcome.warnings}
    if outcome.is_loaded_earlier and (
        name := changed_input(Build.from_request(connection, request))
    ):
        raise stale_error(f"{name} has changed")
    if (remote := running.current()) and remote.source:
        with remote.faults(f"read {remote.source.name}"):
            remote.source.require_unchanged(remote.session)
    return {"summary": publish(connection, request)}


def _vars(*names: str) -> dict[str, Any]:
    """The vars that are needed before dbt can give any, from where dbt would take them."""
    flags = get_flags()  # type: ignore[no-untyped-call]
    given = dict(getattr(flags, "VARS", None) or {})
    project = Path(getattr(flags, "PROJECT_DIR", None) or ".", "dbt_project.yml")
    written = yaml.safe_load(project.read_bytes()).get("vars") or {}
    written |= written.get("property_indices") or {}
    for name in names:
        if name not in given and written.get(name) is not None:
            given[name] = get_rendered(str(written[name]), generate_base_context(given))
    return given


def require_error_gates(passed: list[str], disabled: list[str]) -> None:
    """The hook can't see a gate that a host has disabled. `disabled` is the folders not needed."""
    gates = (project_dir() / "tests" / "gates" / "errors").rglob("[!.]*.sql")
    needed = {path.stem for path in gates if path.parent.name not in disabled}
    if absent := sorted(needed.difference(passed)):
        raise InputError(
            f"Nothing was published: these gates did not run: {', '.join(absent)}. Remove the "
            "`+enabled: false` that reaches them from dbt_project.yml, and check that the dbt "
            "package and the Python library are of the same version."
        )
