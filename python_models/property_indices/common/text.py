"""Users' text: how spellings are compared, and how text is put into SQL."""

import re
import shlex
import unicodedata

# Small letters that share a capital with others, or have none of their own.
_ONE_FORM = {"ς": "σ", "ı": "i", "ß": "ss", "i\u0307": "i"}
_WHOLE = r"^(-?[0-9]+)\.0+$"


def tidy(text: str) -> str:
    """Drop outer spaces, and turn each run of spaces or line breaks into one space."""
    return " ".join(text.split())


def fold(text: str) -> str:
    """The form in which two spellings are compared. The `fold` macro does the same in SQL."""
    folded = re.sub(_WHOLE, r"\1", tidy(unicodedata.normalize("NFC", text))).lower()
    for form, chosen in _ONE_FORM.items():
        folded = folded.replace(form, chosen)
    return folded


def sql_text(text: str | None) -> str:
    """A SQL string literal."""
    return "null" if text is None else "'" + text.replace("'", "''") + "'"


def sql_name(name: str) -> str:
    """A quoted SQL identifier."""
    return '"' + name.replace('"', '""') + '"'


def sql_fold(expression: str) -> str:
    """SQL that folds a text."""
    spaces = r"[\s\p{Z}\x0b\x1c-\x1f\x85]+"
    tidied = f"trim(regexp_replace(nfc_normalize({expression}), '{spaces}', ' ', 'g'))"
    return _one_form(rf"lower(regexp_replace({tidied}, '{_WHOLE}', '\1'))")


def sql_caseless(expression: str) -> str:
    """SQL that folds the letters of a text, and leaves its spaces and digits."""
    return _one_form(f"lower(nfc_normalize({expression}))")


def _one_form(lower: str) -> str:
    for form, chosen in _ONE_FORM.items():
        lower = f"replace({lower}, '{form}', '{chosen}')"
    return lower


def command_line(*arguments: object) -> str:
    """A `propindex` command, quoted so that it can be pasted into a shell."""
    return shlex.join(["propindex", *map(str, arguments)])
