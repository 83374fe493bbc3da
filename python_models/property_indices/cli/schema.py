"""The JSON Schema of `indices.yml`, made from the classes that validate it."""

import json
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from property_indices.definitions.catalogue import shipped_families
from property_indices.definitions.document import Document
from property_indices.definitions.registry import methods


def schema_text() -> str:
    models: list[type[BaseModel]] = [Document, *dict.fromkeys(methods().values())]
    classes = models_json_schema([(model, "validation") for model in models])[1]["$defs"]
    for model in models[1:]:
        # A shipped id supplies the other required keys.
        classes[model.__name__]["required"] = ["id"]
    classes["Index"] = _index()
    document = classes.pop(Document.__name__)
    index = {"$ref": "#/$defs/Index"}
    document["properties"]["indices"]["anyOf"] = [
        {"type": "array", "items": index},
        index,
        {"type": "null"},
    ]
    document["properties"]["include"]["examples"] = [[family] for family in shipped_families()]
    schema = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **document,
        "title": "indices.yml",
        "$defs": classes,
    }
    return json.dumps(schema, indent=2, ensure_ascii=False) + "\n"


def _index() -> dict[str, Any]:
    """An index has the keys of its method: the one that it names, else its shipped id's."""
    shipped = {
        keys["id"]: keys["method"] for family in shipped_families().values() for keys in family
    }
    rules: list[dict[str, Any]] = [
        {"if": {"properties": {"id": {"enum": list(shipped)}}}, "else": {"required": ["method"]}}
    ]
    for name, model in methods().items():
        keys = {"$ref": f"#/$defs/{model.__name__}"}
        named = {"properties": {"method": {"const": name}}, "required": ["method"]}
        rules.append({"if": named, "then": keys})
        if ids := [index_id for index_id, method in shipped.items() if method == name]:
            inherited = {"properties": {"id": {"enum": ids}}, "not": {"required": ["method"]}}
            rules.append({"if": inherited, "then": keys})
    return {
        "type": "object",
        "required": ["id"],
        "properties": {"id": {"examples": list(shipped)}, "method": {"enum": list(methods())}},
        "allOf": rules,
    }
