"""How a definition differs from the one that was released."""

from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from property_indices.definitions.registry import methods

# These keys can't move a figure.
_INCIDENTAL = {
    *("name", "release", "backtest", "large_revision", "yield_against", "market_size"),
    *("validation_size", "validation_seed", "large_jump", "stale_days", "valuation"),
    *("max_deviation", "max_bias", "stale_after", "min_yield", "max_yield"),
}


@dataclass(frozen=True)
class Change:
    key: str
    before: Any
    after: Any

    def __str__(self) -> str:
        return f"{self.key} from {_shown(self.before)} to {_shown(self.after)}"


def definition_changes(released: dict[str, Any], after: dict[str, Any]) -> list[Change]:
    """The keys that differ between two definitions. `released` is upgraded."""
    before = _with_defaults(released)
    return [
        Change(key, before[key], after[key])
        for key in after
        if key in before and key not in _INCIDENTAL
        if _comparable(before[key], key) != _comparable(after[key], key)
        # A released series keeps its base.
        if (key, before[key], after[key]) != ("base", "first", None)
    ]


def _with_defaults(keys: dict[str, Any]) -> dict[str, Any]:
    """A key that was added to the product after the release had its default then."""
    try:
        return methods()[keys["method"]].model_validate(keys).model_dump(mode="json")
    except (KeyError, ValidationError):
        return keys


def _comparable(value: Any, key: str) -> Any:
    """The order of a list means nothing, but for remedies and places, which are tried in turn.

    Nor does an inner key that is not set, which a release may be too old to have.
    """
    if isinstance(value, dict):
        return {name: _comparable(item, name) for name, item in value.items() if item is not None}
    if isinstance(value, list) and key not in ("when_thin", "places"):
        return sorted(value, key=str)
    return value


def _shown(value: Any) -> str:
    if isinstance(value, dict) and value:
        filled = (f"{key}: {_shown(item)}" for key, item in value.items() if item not in (None, []))
        return f"{{{', '.join(filled)}}}"
    if isinstance(value, list) and value:
        return f"[{', '.join(map(_shown, value))}]"
    if value in (None, [], {}):
        return "none"
    return str(value).lower() if isinstance(value, bool) else str(value)
