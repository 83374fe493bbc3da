"""Inputs that depend on no other. Each module in this folder has a function `load(load)`."""

import pkgutil
from importlib import import_module

from property_indices.loading.context import Load


def run_steps(load: Load) -> None:
    for module in pkgutil.iter_modules(__path__):
        import_module(f"{__name__}.{module.name}").load(load)
