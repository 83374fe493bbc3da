"""Text columns. They are never parsed: only outer spaces and the words for no value go."""

from collections.abc import Collection, Sequence

from property_indices.common.text import sql_text
from property_indices.reading.parsed import Source
from property_indices.reading.words import DOUBTFUL_NULL_WORDS, NULL_WORDS, SPACES

# As pandas writes them. In another case, Nan is a province.
NOT_A_VALUE = ("nan", "NaN", "NaT")
_CANDIDATES = ", ".join(map(sql_text, sorted(NULL_WORDS | DOUBTFUL_NULL_WORDS | {"nan"})))


def clean_texts(
    source: Source, positions: Sequence[int], used_as_null: Collection[str]
) -> list[str]:
    """SQL for each text column, doing only the cleaning that its values turn out to need.

    `used_as_null` holds the spellings that stand for no value in the file's other columns.
    """
    texts = [f"staged.v{at}" for at in positions]
    found = _survey(source, texts)
    if any(is_padded for is_padded, _ in found):
        texts = [
            _trimmed(text) if is_padded else text
            for text, (is_padded, _) in zip(texts, found, strict=True)
        ]
        found = _survey(source, texts)
    cleaned = []
    for text, (_, words) in zip(texts, found, strict=True):
        nulls = {
            word
            for word in words
            if word.lower() in NULL_WORDS or word in NOT_A_VALUE or word in used_as_null
        }
        doubtful = {word for word in words if word.lower() in DOUBTFUL_NULL_WORDS} - nulls
        if doubtful and _holds_ids(source, text):
            nulls |= doubtful
        listed = ", ".join(map(sql_text, sorted(nulls)))
        cleaned.append(f"case when {text} not in ({listed}) then {text} end" if nulls else text)
    return cleaned


def _is_padded(text: str) -> str:
    spaces = sql_text(SPACES)
    return f"{text} <> '' and (contains({spaces}, {text}[1]) or contains({spaces}, {text}[-1]))"


def _trimmed(text: str) -> str:
    return f"(case when {_is_padded(text)} then trim({text}, {sql_text(SPACES)}) else {text} end)"


def _survey(source: Source, texts: Sequence[str]) -> list[tuple[bool, list[str]]]:
    """For each column, whether a value has outer spaces, and the values that may mean none."""
    is_padded = _is_padded("cell")
    found: list[list[str | None]] = [[] for _ in texts]
    for cells in source.cells(dict(enumerate(texts))):
        for place, word in source.cursor.execute(
            f"select distinct place, case when {is_padded} then null else cell end from ({cells}) "
            f"where ({is_padded}) or (strlen(cell) < 7 and lower(cell) in ({_CANDIDATES}))"
        ).fetchall():
            found[place].append(word)
    return [(None in words, [word for word in words if word is not None]) for words in found]


def _holds_ids(source: Source, text: str) -> bool:
    """Whether most real values have a digit. Among those, NA can't be a name."""
    [(share,)] = source.cursor.execute(
        f"select avg(regexp_matches({text}, '[0-9]')::int) from ({source.sql}) as staged "
        f"where lower({text}) not in ({_CANDIDATES})"
    ).fetchall()
    return share is None or bool(share > 0.5)
