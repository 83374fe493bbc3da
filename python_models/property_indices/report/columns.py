"""The plain words that the report uses for the names of columns and keys."""

import re
from collections.abc import Iterable

_COLUMNS = {
    "area_sqm": "area",
    "area_sqft": "area",
    "price_per_sqm": "price per m²",
    "price_per_sqft": "price per sq ft",
    "property_id": "property id",
    "built_year": "year built",
    "grid": "square",
    "has_parking": "parking",
    "is_new": "new or existing",
    "is_off_plan": "off-plan or completed",
    "is_freehold": "freehold or not",
    "is_part_sale": "whole or part sale",
    "landmark_km": "distance to a landmark",
    "mall_km": "distance to a mall",
    "metro_km": "distance to the metro",
    "extreme_ratio": "the allowed multiple",
}
# A flag as it reads after "by".
_SPLITS = {
    "is_new": "property status",
    "is_off_plan": "stage of building",
    "is_freehold": "tenure",
    "is_part_sale": "extent of sale",
    "is_renewal": "kind of lease",
}
# Why a row is out of scope, by the column whose condition it fails.
_SCOPES = {
    "deal": "another kind of deal (sale or rent)",
    "evidence": "a kind of evidence that is not counted",
    "arms_length": "not at arm's length",
    "market": "another market",
    "category": "another kind of property",
    "procedure_kind": "another kind of registration, such as a gift or a mortgage",
    "is_part_sale": "another extent of sale (whole or part)",
    "is_renewal": "another kind of lease (new or renewed)",
    "is_single_property": "another number of properties in the contract",
}
_DETAILS = {
    "outside a range under where": "outside the range that the definition sets",
    "lacks a number that where bounds": "lacks a number that the definition sets a range for",
}


def plain(text: str) -> str:
    """Names of columns within a text, as words. A logarithm is named for its column."""
    text = re.sub(r"\bln\((.*?)\)", r"\1", text)
    return re.sub(r"\w+", lambda name: _COLUMNS.get(name[0], name[0].replace("_", " ")), text)


def split_by(columns: Iterable[str]) -> str:
    """The columns of a grouping, as words."""
    names = (_SPLITS.get(name) or plain(re.sub("^(is|has)_", "", name)) for name in columns)
    return " and ".join(names)


def audit_detail(detail: str | None) -> str:
    if detail is None:
        return "other"
    if (column := detail.removeprefix("by its ")) != detail:
        return _SCOPES.get(column, f"by its {plain(column)}")
    return _DETAILS.get(detail, plain(detail))
