"""Put the dbt project into the wheel, as `property_indices/project/`."""

from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PROJECT = (
    *("dbt_project.yml", "profiles.yml"),
    *("definitions", "macros", "models", "sample", "seeds", "tests/gates"),
)


class ProjectHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # A hook, because `force-include` in pyproject.toml would also leave a stale copy beside
        # an editable install, which uses the checkout.
        if version != "editable":
            build_data["force_include"] |= {
                name: f"property_indices/project/{name}" for name in PROJECT
            }
