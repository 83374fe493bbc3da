"""What a layout of records is."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from property_indices.loading.selection import Selection


@dataclass(frozen=True)
class Layout:
    name: str
    # The columns that a file of this layout must have, as the file names them.
    signature: tuple[str, ...]
    # For a column of the product, its name in the file.
    renames: Mapping[str, str] = field(default_factory=dict)
    # SQL for the columns that the file holds in another form. Besides the product's columns, it
    # may give `part`, which tells apart rows that share an id, and `is_lot`, true where even
    # identical rows of one file are different properties.
    derive: Callable[[Selection], Mapping[str, str]] = lambda _: {}
    # How the publisher writes dates and numbers, for a file whose values leave doubt.
    usual_day_first: bool | None = None
    usual_decimal: str | None = None
