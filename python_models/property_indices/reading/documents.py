"""YAML and JSON files, within limits, and without YAML's surprises."""

import json
import re
from pathlib import Path
from typing import Any, ClassVar

import yaml

from property_indices.common.errors import InputError
from property_indices.reading import bounds
from property_indices.reading.content import chunks
from property_indices.reading.encoding import find_encoding

_TAG = "tag:yaml.org,2002:"
_PLAIN_VALUES = {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?(?:0|[1-9][0-9]{0,30}|[1-9][0-9]{0,2}(?:_[0-9]{3}){1,9})",
    "float": r"[-+]?(?:(?:0|[1-9][0-9]*)(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?",
    "merge": r"<<",
}


class Written:
    """A number that prints as it was written, since `1.10` or `+971` may be meant as text."""

    text: str

    def __str__(self) -> str:
        return self.text


class _WrittenInt(Written, int):
    pass


class _WrittenFloat(Written, float):
    pass


class _Loader(yaml.SafeLoader):
    """Leaves `no`, `010`, `1:30` and dates as text, and counts values as aliases expand them."""

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {  # type: ignore[misc]
        None: [(_TAG + tag, re.compile(f"(?:{form})$")) for tag, form in _PLAIN_VALUES.items()]
    }

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.depth = 0
        self.values = 0
        self.characters = 0
        self.sizes: dict[yaml.Node, tuple[int, int]] = {}

    def compose_node(self, parent: Any, index: Any) -> Any:
        is_alias = self.check_event(yaml.AliasEvent)
        mark, before = self.get_mark(), (self.values, self.characters)
        self.depth += 1
        if self.depth > bounds.NESTING:
            raise _fault(f"it is nested deeper than the limit of {bounds.NESTING} levels", mark)
        node: Any = super().compose_node(parent, index)
        self.depth -= 1
        if is_alias and node not in self.sizes:
            raise _fault("an alias refers to the value that holds it", mark)
        own = 1, len(node.value) if isinstance(node, yaml.ScalarNode) else 0
        values, characters = self.sizes[node] if is_alias else own
        self.values += values
        self.characters += characters
        if self.characters > bounds.YAML_TEXT:
            raise _fault(f"it expands past the limit of {bounds.YAML_TEXT // bounds.MB} MB", mark)
        if self.values > bounds.YAML_VALUES:
            raise _fault(f"it expands past the limit of {bounds.YAML_VALUES:,} values", mark)
        if not is_alias:
            self.sizes[node] = self.values - before[0], self.characters - before[1]
            if isinstance(node, yaml.MappingNode):
                _refuse_repeated_keys(node)
        return node

    def construct_number(self, node: yaml.ScalarNode) -> int | float:
        is_whole = node.tag == _TAG + "int"
        number = self.construct_yaml_int(node) if is_whole else self.construct_yaml_float(node)
        if str(number) == node.value:
            return number
        written = _WrittenInt(number) if is_whole else _WrittenFloat(number)
        written.text = node.value
        return written

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        """As numbers, the keys `1.1` and `1.10` would be one."""
        self.flatten_mapping(node)
        for at, (key, value) in enumerate(node.value):
            if isinstance(self.construct_object(key), Written):
                node.value[at] = yaml.ScalarNode(_TAG + "str", key.value), value
        return super().construct_mapping(node, deep)


class _Dumper(yaml.SafeDumper):
    """Quotes all text, and tags any number that `_Loader` would take for text."""

    yaml_implicit_resolvers = _Loader.yaml_implicit_resolvers

    def represent_str(self, data: str) -> yaml.ScalarNode:
        return self.represent_scalar(_TAG + "str", data, style='"')


def _represent(dumper: yaml.SafeDumper, number: Written) -> yaml.ScalarNode:
    kind = "int" if isinstance(number, int) else "float"
    return dumper.represent_scalar(_TAG + kind, number.text)


_Loader.add_constructor(_TAG + "int", _Loader.construct_number)
_Loader.add_constructor(_TAG + "float", _Loader.construct_number)
_Dumper.add_representer(str, _Dumper.represent_str)
_Dumper.add_multi_representer(Written, _represent)


def _fault(problem: str, mark: Any) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=problem, problem_mark=mark)


def _refuse_repeated_keys(mapping: yaml.MappingNode) -> None:
    seen: dict[str, int] = {}
    for key, _ in mapping.value:
        if isinstance(key, yaml.ScalarNode):
            if key.value in seen:
                problem = f"the key '{key.value}' is given twice, first on line {seen[key.value]}"
                raise _fault(problem, key.start_mark)
            seen[key.value] = key.start_mark.line + 1


def _text(path: Path, name: str, limit: int) -> str:
    content = bytearray()
    for chunk in chunks(path, name):
        content += chunk
        if max(len(content), path.stat().st_size) > limit:
            raise InputError(
                f"{name} is larger than the limit of {limit // bounds.MB} MB. "
                "Check that it is the right file, or make it smaller."
            )
    encoding = find_encoding(chunks(path, name), name)
    try:
        return content.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{name}, line {line}: not {encoding} text. Save it as UTF-8.") from None


def read_yaml(path: Path, name: str) -> object:
    """The document in a YAML file, or None if it is empty."""
    return parse_yaml(_text(path, name, bounds.YAML_BYTES), name)


def write_yaml(path: Path, document: object) -> Path:
    path.write_text(
        yaml.dump(document, Dumper=_Dumper, allow_unicode=True, sort_keys=False), "utf-8"
    )
    return path


def parse_yaml(text: str, name: str) -> object:
    # YAML pasted from a web page is indented with no-break spaces.
    text = text.replace("\u00a0", " ")
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        cause = error.problem or "it is not YAML"
        if "'\\t'" in cause:
            cause = "a tab is used where YAML needs spaces"
        elif error.context and error.context_mark:
            cause += f" ({error.context}, from line {error.context_mark.line + 1})"
        raise InputError(f"{name}, line {line}: {cause}. Correct the YAML there.") from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError(
            f"{name}, line {line}: a character that is not text. Save the file as plain UTF-8."
        ) from None
    except (ValueError, KeyError, AttributeError, IndexError, OverflowError):
        # PyYAML lets these through for a value such as `!!int x`.
        raise InputError(
            f"{name}: a value does not fit its `!!` tag or escape. Remove it."
        ) from None


def read_json(path: Path, name: str) -> object:
    """The document in a JSON file."""
    too_deep = InputError(
        f"{name} is nested deeper than the limit of {bounds.NESTING} levels. Export it again."
    )
    try:
        document: object = json.loads(_text(path, name, bounds.JSON_BYTES))
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}, line {error.lineno}: not valid JSON ({error.msg}). Export it again."
        ) from None
    except ValueError:
        raise InputError(f"{name} holds a number too long to read. Export it again.") from None
    except RecursionError:
        raise too_deep from None
    level = [document]
    for _ in range(bounds.NESTING):
        level = [
            child
            for parent in level
            if isinstance(parent, list | dict)
            for child in (parent.values() if isinstance(parent, dict) else parent)
            if isinstance(child, list | dict)
        ]
    if level:
        raise too_deep
    return document
