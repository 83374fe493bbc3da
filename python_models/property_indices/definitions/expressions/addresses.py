"""The SQL of `street_of` and `town_of`.

Both take an address as its `address_parts`: `< 14 elm road >< reading >`. Each step uses its text
once, so that the SQL stays short.
"""

import csv
from functools import cache

from property_indices.common.resources import project_dir
from property_indices.common.text import sql_caseless, sql_text

# The words are as the seed `address_words` spells them out.
_ROAD = (
    "(?:road|street|avenue|lane|drive|close|crescent|terrace|boulevard|highway|way|square)"
    "(?: (?:upper|lower|north|south|east|west|[ns][ew]?|[ew]))?"
)
_HOUSE = "(?:house|cottage|lodge|farm|farmhouse|bungalow|barn|villa)"
_UNIT = "(?:flats?|appartment|apartments|apts|unit|suite|penthouse|block|plot|site|room|floor)"
_STOREY = "(?:ground|first|second|third|top|upper|lower|garden|basement|[0-9]+(?:st|nd|rd|th))"
_NUMBER = "[a-z]?[0-9]+[a-z]?"
_POSTCODES = (
    "[a-z][a-z]?[0-9][0-9a-z]? ?[0-9][a-z][a-z]",  # British
    "[a-z][0-9][0-9w] ?[0-9ac-fhknprtv-y]{4}",  # Irish
    "[a-z][0-9][a-z] ?[0-9][a-z][0-9]",  # Canadian
)
_COUNTRY = (
    "(?:(?:republic of |northern )?ireland|eire|england|scotland|wales|united kingdom"
    "|usa|united states|canada|australia|new zealand)"
)
_LONGEST = 300


def street_of(parts: str) -> str:
    """The first part with a house number, else a flat's building, else a road, else no house."""
    name = "([^0-9> ][^>]*|[0-9]+[a-z]{2} [^>]*)"
    choices = (
        f"@?< {_NUMBER} (?:[a-z] >< |>< )?{name} >",
        f"@?< {name} {_NUMBER}(?: [a-z])? >",
        # A longer number is a postcode.
        f".*?< [0-9]{{1,3}}[a-z]? (?:>< )?{name} >",
        f"@< {name} >",
        f".*?< ([^>]* {_ROAD}) >",
        f"<[^>]* {_HOUSE} >< {name} ><",
        f"< {name} >",
    )
    chosen = "".join(f"\\{number + 1}" for number in range(len(choices)))
    return _replaced(parts, (f"^(?:{'|'.join(choices)}).*|^.+", chosen))


def town_of(parts: str, county: str) -> str:
    """The last part that is not the first, a street, a postcode, the county or the country."""
    county = _replaced(_plain(county), (r"^(?:co|county)\b|\bcounty$|[^\p{L}\p{N}]+", " "))
    county = f"coalesce(nullif(trim({county}), ''), '#')"
    town = _replaced(
        # This mark stands for the county's name, which is the town's too if no other is given.
        f"replace({parts}, ' ' || {county} || ' ', ' # ')",
        (f"^@?(?:< {_NUMBER} >)?<[^>]*>|<[^>]* {_ROAD} >|< [0-9]{{1,3}}[a-z]? [^>]*>", ""),
        # A postcode, with its state.
        ("(?: [a-z]{2}| nsw| vic| qld| tas| act)? [0-9]{4,6}(?: [0-9]{4})? >", " >"),
        ("< (?:[0-9]{4} [a-z]{2}|[0-9]{4,6}) ", "< "),
        (f" (?:co|county) [^>]*>|<(?:[^>]*(?:shire| county)| [a-z]{{2}}| {_COUNTRY}) >", " >"),
        (" (#(?: [0-9]+[a-z]?)?) >", r" >< \1 >"),
        ("^.*< ([^#> ][^>]*|# [^0-9> ][^>]*) >.*|^.*< (#[^>]*) >.*|^.+", r"\1\2"),
    )
    return f"replace({town}, '#', {county})"


def address_parts(address: str) -> str:
    """In plain, whole words, with every postcode as a number, and an `@` in place of a flat."""
    flat = f"(?: (?:the )?{_STOREY}(?: floor| flat)+| {_UNIT}(?: {_NUMBER}| [a-z]))+ "
    text = _replaced(
        f"'<' || {_plain(address)} || '>'",
        (" *[,;\\n] *", "><"),
        ("#", " unit "),
        (r"[^\p{L}\p{N}<>]+", " "),
        ("([<>])", r" \1 "),
        (f" (?:{'|'.join(_POSTCODES)}) ", " 00000 "),
        (r"([a-z]{3}| no)([0-9])|([0-9])([a-z]{3})", r"\1\3 \2\4"),
    )
    whens = " ".join(f"when {sql_text(word)} then {sql_text(new)}" for word, new in _words())
    spelt = f"list_transform(string_split({text}, ' '), lambda w: case w {whens} else w end)"
    return _replaced(
        f"array_to_string({spelt}, ' ')",
        (" +", " "),
        (f"^ <{flat}", "@< "),
        (flat, " "),
        # Of `3/14` or `12-14`, the last number is the house's.
        (f"<(?: {_NUMBER})+( {_NUMBER} )", r"<\1"),
        (f" ?<(?: {_UNIT})? >| $", ""),
        ("^ |([>@]) ", r"\1"),
        # With no comma, the street ends at its kind.
        (f"^(@?<[^>]*?[a-z] {_ROAD}) ([^>]*>)$", r"\1 >< \2"),
        ("(<|[0-9][a-z]?) street ([a-z]{2})| street ([a-z]+s )", r"\1 saint \2\3"),
    )


def _plain(text: str) -> str:
    cut = f"substring({text}, 1, {_LONGEST})"
    return _replaced(sql_caseless(f"strip_accents({cut})"), ("['’<>]|^n/a$", ""))


def _replaced(text: str, *steps: tuple[str, str]) -> str:
    for pattern, new in steps:
        text = f"regexp_replace({text}, {sql_text(pattern)}, {sql_text(new)}, 'g')"
    return text


@cache
def _words() -> list[list[str]]:
    path = project_dir() / "seeds" / "address_words.csv"
    with path.open(encoding="utf-8", newline="") as seed:
        return list(csv.reader(seed))[1:]
