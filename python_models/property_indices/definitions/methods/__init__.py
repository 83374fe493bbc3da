"""Each method's definition. A module in this folder adds a method by defining its class."""

import pkgutil
from functools import cache
from importlib import import_module
from typing import get_args

from property_indices.definitions.common import Definition


@cache
def methods() -> dict[str, type[Definition]]:
    """The class that validates each value of `method`."""
    found: dict[str, type[Definition]] = {}
    for module in pkgutil.iter_modules(__path__):
        for member in vars(import_module(f"{__name__}.{module.name}")).values():
            if isinstance(member, type) and issubclass(member, Definition):
                for name in get_args(member.model_fields["method"].annotation):
                    found[name] = member
    return found
