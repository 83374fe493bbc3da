"""Figures that an earlier version got wrong. Unlike a change of rules, an error is not replayed."""

from collections.abc import Collection
from dataclasses import dataclass

from packaging.version import InvalidVersion, Version


@dataclass(frozen=True)
class Mend:
    version: str
    # What was wrong before that version.
    fault: str
    # The methods whose figures it could reach. With none, all of them.
    methods: tuple[str, ...] = ()


MENDS = (
    Mend("0.2.0", "one wild value made a variable count as constant", ("hedonic",)),
    Mend("0.2.0", "recodes and suspensions missed names with Greek or Turkish capitals"),
    Mend("0.2.0", "unquoted YAML such as 1.10 changed when it was used as text"),
    Mend("0.2.0", "partition columns, merged cells, time zones and some encodings were misread"),
    Mend("0.2.0", "shops outside a mall took the grade mall from their community"),
    Mend("0.2.0", "values per m² were read as those of whole buildings", ("panel",)),
    Mend("0.2.0", "a frozen index could change its unit"),
)


def mends_since(product_version: str, methods: Collection[str]) -> list[Mend]:
    """The mends after a version that could reach an index of one of these methods."""
    try:
        made_by = Version(product_version)
    except InvalidVersion:
        return []
    return [
        mend
        for mend in MENDS
        if Version(mend.version) > made_by
        if not mend.methods or any(method in methods for method in mend.methods)
    ]
