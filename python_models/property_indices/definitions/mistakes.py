"""Turn a validation failure into one plain sentence."""

import re
from collections.abc import Iterator
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from property_indices.common.errors import InputError, suggest

Model = TypeVar("Model", bound=BaseModel)


def validate(model: type[Model], given: object, place: str) -> Model:
    """Validate `given`. `place` names the file, and the index if there is one."""
    try:
        return model.model_validate(given)
    except ValidationError as failure:
        # A misspelt key also shows as a missing one. The misspelling is the cause.
        error = min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
        path = _written_path(given, error["loc"])
        raise InputError(f"{place}: {_describe(model, path, dict(error))}") from None


def _describe(model: type[BaseModel], path: list[str], error: dict[str, Any]) -> str:
    kind, value = error["type"], error["input"]
    if re.search(r"(?i)://.*@|password\W*[=:]", str(value)):
        value = "an address"
    if kind == "extra_forbidden":
        inside = f" under {'.'.join(path[:-1])}" if path[1:] else ""
        return f"unknown key '{path[-1]}'{inside}. {suggest(path[-1], _keys(model, path[:-1]))}"
    if kind == "missing" and isinstance(error["loc"][-1], str):
        return f"the key '{'.'.join([*path, error['loc'][-1]])}' is missing. Add it."
    key = f"{'.'.join(path)}: " if path else ""
    if kind == "literal_error":
        valid = re.findall(r"'([^']*)'", error["ctx"]["expected"])
        return f"{key}'{value}' is not valid. {suggest(str(value), valid)}"
    if kind == "value_error":
        return f"{key}{str(error['ctx']['error']).rstrip()}".removesuffix(".").replace("?.", "?")
    if kind in ("model_type", "dict_type"):
        return f"{key}expected lines of `key: value`, and found {value!r:.80}."
    return f"{key}{value!r:.80} is not valid. {error['msg']}."


def _written_path(given: object, location: tuple[int | str, ...]) -> list[str]:
    """The keys that the user wrote, without list positions and pydantic's own steps."""
    path = []
    for step in location:
        if isinstance(given, dict) and step in given:
            path.append(str(step))
            given = given[step]
        elif isinstance(given, list) and isinstance(step, int) and step < len(given):
            given = given[step]
    return path


def _keys(model: type[BaseModel], path: list[str]) -> list[str]:
    """The valid keys of the mapping that `path` leads to."""
    for step in path:
        if field := model.model_fields.get(step):
            model = next(_models_in(field.annotation), model)
    return [field.alias or name for name, field in model.model_fields.items()]


def _models_in(annotation: object) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
