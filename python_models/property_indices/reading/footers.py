"""Telling a totals row or a footnote from a record."""

import re
from collections.abc import Sequence

from property_indices.reading.dates import is_dateish, parse_date
from property_indices.reading.model import Column, Kind
from property_indices.reading.words import is_null, simplify

_TOTAL = re.compile(
    r"\W*(?:(?:grand|sub)[ -]?)?"
    r"(?:totals?|sum|average|count|الإجمالي|الاجمالي|إجمالي|المجموع|σύνολο|summe|gesamt)"
    r"(?: (?:of|for|all|sales|rows|records|price|value|amount|result|transactions)\b.*)?[\W\d]*"
    r"(?:rows|records|sales)?\W*"
)
_WORD = re.compile(r"[^\W\d_]{3}")
_DIGIT = re.compile(r"\d")
_NOTE = re.compile(r"^[*#©]|: ")


class Footers:
    """Judges the rows at the end of a table. In doubt, a row is a record."""

    def __init__(self, header: Sequence[str], columns: Sequence[Column]) -> None:
        kinds = [(header.index(col.header), col.kind) for col in columns if col.header in header]
        self._dates = [at for at, kind in kinds if kind in (Kind.DATE, Kind.PERIOD)]
        self._numbers = {at for at, kind in kinds if kind == Kind.NUMBER}
        self._texts = {at for at, kind in kinds if kind == Kind.TEXT} - self._numbers
        self._width = len(header)
        self._first = next((at for at, cell in enumerate(header) if cell), 0)

    def match(self, cells: Sequence[object]) -> bool:
        filled = _filled(cells)
        if not filled:
            return True
        first = next(iter(filled.values()))
        dates = [filled[at] for at in self._dates if at in filled]
        if len(cells) < self._width and _is_prose(first) and _NOTE.search(first):
            return not any(any(parse_date(text)) for text in dates)
        if any(_DIGIT.search(text) and not _is_prose(text) for text in dates):
            return False
        words = [text for text in filled.values() if _WORD.search(text)]
        if any(map(_TOTAL.fullmatch, words)):
            names = sum(not _DIGIT.search(text) for text in words)
            return names <= 2 if self._dates else names == 1 and bool(_TOTAL.fullmatch(first))
        if self._width == 1 or min(filled) > self._first:
            return False
        if len(filled) > 1:
            # A sentence with separators in it, unlike a record that was cut short.
            is_sentence = _is_prose(first) and (len(words) == len(filled) or _NOTE.search(first))
            has_figure = any(at in self._numbers and not _WORD.search(filled[at]) for at in filled)
            if len(cells) == self._width:
                return bool(self._dates and is_sentence and _NOTE.search(first)) and not has_figure
            return bool(is_sentence)
        if self._dates:
            return _is_prose(first) or first.isalpha() or not any(map(str.isalnum, first))
        # In a look-up table a name alone can be a row, as where a blank value means something.
        return (len(cells) < self._width and _is_prose(first)) or bool(_NOTE.search(first))

    def may_be_sum(self, cells: Sequence[object]) -> bool:
        """Whether a row has figures, but no date or name. Only arithmetic can tell the rest."""
        filled = set(_filled(cells))
        labels = {*self._dates, *self._texts}
        return bool(labels and filled & self._numbers) and not filled & labels


def _filled(cells: Sequence[object]) -> dict[int, str]:
    texts = (simplify(str(cell)[:300]) for cell in cells)
    return {at: text for at, text in enumerate(texts) if not is_null(text)}


def _is_prose(text: str) -> bool:
    """Words that could not be a date or an id."""
    has_words = bool(_WORD.search(text)) and (" " in text or text[0] in "*#(" or text[-1] == ":")
    return has_words and not is_dateish(text)
