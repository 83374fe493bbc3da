"""The methods that `dbt_project.yml` lists. Each is a folder of `property_indices.methods`."""

from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from property_indices.common.resources import project_dir
from property_indices.definitions.common import Definition
from property_indices.reading.documents import read_yaml


@cache
def project_vars() -> dict[str, Any]:
    """The constants that SQL and Python share, which `dbt_project.yml` holds."""
    project: Any = read_yaml(project_dir() / "dbt_project.yml", "dbt_project.yml")
    return dict(project["vars"])


@cache
def methods() -> dict[str, type[Definition]]:
    """The class that validates each value of `method`."""
    return {name: _definition(name) for name in project_vars()["property_indices_methods"]}


def input_modules() -> list[ModuleType]:
    """The `inputs.py` of each method that has one, in the list's order."""
    return [module for method in methods() if (module := method_module(method, "inputs"))]


def method_module(method: str, name: str) -> ModuleType | None:
    """One that a method may have."""
    path = f"property_indices.methods.{method}.{name}"
    return import_module(path) if find_spec(path) else None


def _definition(method: str) -> type[Definition]:
    """The class has the method's name: `RepeatSales` for `repeat_sales`."""
    module = import_module(f"property_indices.methods.{method}.definition")
    found: type[Definition] = getattr(module, method.title().replace("_", ""))
    return found
