"""The columns of the loader's tables. They are written down once, as dbt's sources."""

from functools import cache

import yaml

from property_indices.common.resources import project_dir


@cache
def declared_tables() -> dict[str, dict[str, str]]:
    """For each table of the source `loaded`, the SQL type of each column."""
    return {
        table["name"]: {column["name"]: column["data_type"] for column in table["columns"]}
        for path in (project_dir() / "models" / "staging").rglob("_sources.yml")
        for source in yaml.load(path.read_bytes(), yaml.CSafeLoader)["sources"]
        for table in source["tables"]
    }
