"""Take a segment's name apart. A value may hold `|` or `=`, so only the columns can tell how."""

import re
from collections.abc import Iterable, Sequence


def segment_parts(segment: str, groupings: Iterable[Sequence[str]]) -> dict[str, str] | None:
    """The value in each column, by the longest of `groupings` that fits. None if none does."""
    for columns in sorted(groupings, key=len, reverse=True):
        form = r"\|".join(f"{re.escape(column)}=(.*?)" for column in columns)
        if columns and (found := re.fullmatch(form, segment, re.DOTALL)):
            return dict(zip(columns, found.groups(), strict=True))
    return None
