"""The dbt-duckdb plugin: it places the warehouse, and gives the last hook its way to publish."""

import gc
import json
from pathlib import Path
from typing import Any

import duckdb
from dbt.adapters.duckdb.credentials import DuckDBCredentials
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt.flags import get_flags
from dbt_common.exceptions import DbtRuntimeError

from property_indices.common.errors import InputError
from property_indices.common.memory import duckdb_resources
from property_indices.publishing import publish
from property_indices.publishing.warehouse import claim


class Plugin(BasePlugin):
    def initialize(self, plugin_config: dict[str, Any]) -> None:
        # A host project keeps its own warehouse, and lists the plugin only to publish.
        self._places_warehouse = bool(plugin_config.get("places_warehouse"))
        if self._places_warehouse:
            # dbt makes thousands of objects for each model, and each few hundred start a search
            # for garbage that can take in the whole manifest: about a tenth of a small build.
            gc.freeze()
            gc.set_threshold(50_000)

    def update_connection_config(self, creds: DuckDBCredentials, config: dict[str, Any]) -> None:
        if not self._places_warehouse:
            return
        # The profile can't pass the var on: dbt would run any `{{ }}` in the path as a template.
        given = getattr(get_flags(), "VARS", None) or {}  # type: ignore[no-untyped-call]
        folder = Path(str(given.get("output_dir") or Path(creds.path).parent)).expanduser()
        limit = given.get("memory_limit")
        try:
            # DuckDB's own count allows for a container's share of the cores.
            with duckdb.connect() as probe:
                [(cores,)] = probe.sql("select current_setting('threads')").fetchall()
            config |= duckdb_resources(None if limit is None else str(limit), cores) | config
            creds.path = str(claim(folder))
        except InputError as error:
            raise DbtRuntimeError(str(error)) from None

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        def publish_indices(request: str) -> str:
            try:
                with conn.cursor() as cursor:
                    return json.dumps({"summary": publish(cursor, json.loads(request))})
            except InputError as error:
                return json.dumps({"problem": str(error)})

        conn.create_function("publish_indices", publish_indices, side_effects=True)
