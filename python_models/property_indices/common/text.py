"""Users' text: how spellings are compared, and how text is put into SQL."""


def tidy(text: str) -> str:
    """Drop outer spaces, and turn each run of spaces or line breaks into one space."""
    return " ".join(text.split())


def fold(text: str) -> str:
    """The form in which two spellings are compared. The `fold` macro does the same in SQL."""
    return tidy(text).lower()


def sql_text(text: str | None) -> str:
    """A SQL string literal."""
    return "null" if text is None else "'" + text.replace("'", "''") + "'"


def sql_name(name: str) -> str:
    """A quoted SQL identifier."""
    return '"' + name.replace('"', '""') + '"'


def sql_fold(expression: str) -> str:
    """SQL that folds a text."""
    return rf"lower(trim(regexp_replace({expression}, '[\s\p{{Z}}]+', ' ', 'g')))"
