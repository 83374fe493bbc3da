"""Telling the two code pages that are read unasked from those that would come out wrong."""

import re
from collections.abc import Collection

from property_indices.common.errors import InputError
from property_indices.reading.words import excerpt

# In windows-1256: French letters and vowel marks, where Greek and Cyrillic have common letters.
_RARE_IN_ARABIC = frozenset(b"\xd7\xe0\xe2\xe7\xe8\xe9\xea\xeb\xee\xef" + bytes(range(0xF0, 0x100)))
# Half the letters of Arabic text. They lie beyond the Greek capitals.
_COMMON_IN_ARABIC = frozenset(b"\xda\xdb\xdd\xde\xdf\xe1\xe3\xe4\xe5\xe6\xec\xed")
# Turkish and Central European letters, which windows-1252 makes Icelandic ones or signs.
_NOT_WESTERN = re.compile(
    rb"[a-z][\xf0\xfd\xfe]|[\xd0\xdd\xde][A-Za-z]{2}|[A-Z]{2}[\xd0\xdd\xde]|[a-z][\xb3\xb9\xbf][a-z]"
)


def arabic(words: Collection[bytes], name: str) -> str:
    """The encoding of words made of high bytes, if they look like Arabic."""
    letters = b"".join(words)
    rare = sum(letter in _RARE_IN_ARABIC for letter in letters)
    common = sum(letter in _COMMON_IN_ARABIC for letter in letters)
    if rare > 0.1 * len(letters) or common < 0.15 * len(letters):
        pages = {"Greek": "windows-1253", "Cyrillic": "windows-1251", "Arabic": "windows-1256"}
        raise _unknown(name, b" ".join(sorted(words)[:3]), pages)
    return "windows-1256"


def western(words: Collection[bytes], name: str) -> str:
    """The encoding of words with an accent or two, if they look Western European."""
    odd = sorted(filter(_NOT_WESTERN.search, words))
    if len(odd) > 0.05 * len(words):
        pages = {
            "Turkish": "windows-1254",
            "Central European": "windows-1250",
            "Western": "windows-1252",
        }
        raise _unknown(name, b" ".join(odd[:3]), pages)
    return "windows-1252"


def _unknown(name: str, sample: bytes, pages: dict[str, str]) -> InputError:
    readings = ", ".join(
        f"'{excerpt(sample.decode(page, 'replace'), 40)}' in {page} ({script})"
        for script, page in pages.items()
    )
    return InputError(
        f"{name} is not UTF-8, and its encoding can't be told: it has {readings}. Save it as "
        "UTF-8. Or, for a table, give `encoding` in its entry under `sources:` in indices.yml."
    )
