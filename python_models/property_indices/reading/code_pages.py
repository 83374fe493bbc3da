"""Telling the code pages that are read unasked from those that would come out wrong."""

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
# The two-byte codes of each East Asian encoding's everyday characters.
_EVERYDAY = {
    "cp932": ("Shift-JIS", rb"[\x81-\x83\x88-\x98].|[\xa6-\xdf]"),
    "cp949": ("Korean", rb"[\xa1-\xa3\xa7\xb0-\xc8][\xa1-\xfe]"),
    "gb18030": ("GBK", rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp950": ("Big5", rb"[\xa1\xa2\xa4-\xc6]."),
    "euc_jp": ("EUC-JP", rb"[\xa1\xa3-\xa5\xb0-\xcf]."),
}
_IDEOGRAPHS = "\u3000-\u30ff\u3200-\u9fff\uac00-\ud7a3\uff01-\uff5e"
# A Western accent and the letter after it make one such character too, but among Latin letters.
_EASTERN_WORD = re.compile(f"[{_IDEOGRAPHS}]{{2,}}|(?<![A-Za-z])[{_IDEOGRAPHS}](?![A-Za-z])")


def east_asian(words: Collection[bytes], name: str) -> str | None:
    """The encoding of words that look Chinese, Japanese or Korean. None if they don't."""
    sample = b" ".join(sorted(words))
    # Arabic, Greek and Cyrillic words of even length pass for these, but have no such byte.
    if not re.search(rb"[\x80-\xbf][\x80-\xff]|[\x80-\xff][\x80-\xbf]|[\x81-\x9f][@-~]", sample):
        return None
    shares: dict[str, float] = {}
    counts: dict[str, int] = {}
    for page, (_, everyday) in _EVERYDAY.items():
        text = sample.decode(page, "replace")
        high = len(text) - len(text.encode("ascii", "ignore"))
        found = "".join(_EASTERN_WORD.findall(text))
        if len(found) >= 0.6 * high and text.count("\ufffd") <= 0.02 * high:
            codes = [letter.encode(page, "replace") for letter in set(found)]
            shares[page] = sum(bool(re.fullmatch(everyday, code)) for code in codes) / len(codes)
            counts[page] = len(codes)
    if max(shares.values(), default=0) < 0.5 or max(counts.values()) < 2:
        return None
    likely = [page for page in shares if shares[page] >= 0.9]
    if shares.get("cp949", 0) > 0.98 and counts["cp949"] >= 30:
        # Korean's codes are everyday ones in GBK too, but 4 in 10 of GBK's are none in Korean.
        return "cp949"
    if len(likely) == 1 and counts[likely[0]] >= (3 if likely == ["cp932"] else 12):
        return likely[0]
    pages = {_EVERYDAY[page][0]: page for page in sorted(shares, key=lambda page: -shares[page])}
    raise _unknown(name, b" ".join(sorted(words)[:3]), pages | {"Western": "windows-1252"})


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
