"""An index's definition, in prose."""

import re
from collections.abc import Iterator
from typing import Any

from property_indices.definitions.parts import Variable, scalar_text
from property_indices.report import formats, wording
from property_indices.report.columns import plain, split_by
from property_indices.report.formats import listed, period_in_prose
from property_indices.report.indices import Index


def definition_in_prose(index: Index, is_public: bool) -> dict[str, str]:
    """Paragraphs, by their titles. Those with nothing to say are left out."""
    paragraphs = {
        "Coverage": _coverage(index, is_public),
        "Method": _method(index),
        "Records left out": _cleansing(index.definition),
        "Thin periods": _thin(index),
        "Revisions": _revisions(index),
        "Notes": _notes(index),
    }
    return {title: text for title, parts in paragraphs.items() if (text := " ".join(parts))}


def _coverage(index: Index, is_public: bool) -> Iterator[str]:
    keys = index.definition
    start = f", from {period_in_prose(keys['start'])}" if keys["start"] else ""
    what = wording.INPUTS.get(index.method.input, index.dealings)
    # A public definition lacks its conditions, so the defaults could be untrue of it.
    if not is_public and index.method.input == "records":
        what = "completed " * ("evidence" not in keys["where"]) + what
        what += " at arm's length" * ("arms_length" not in keys["where"])
    yield f"The index is {keys['frequency'].replace('_', '-')}, and rests on {what}{start}."
    conditions = {} if is_public else keys["where"]
    if told := [_condition(*item) for item in conditions.items() if item[0] != "deal"]:
        yield f"Those that count meet these conditions: {'; '.join(told)}."
    if keys["by"]:
        groupings = [f"by {split_by(columns)}" for columns in keys["by"]]
        yield f"It is also given {'; '.join(groupings)}."
    if local := keys.get("local"):
        zone = (
            split_by([local["column"]]) if local["column"] else f"square of {local['grid_km']:g} km"
        )
        yield f"Each {zone} has a modelled series."
    if base := index.about["base_period"]:
        is_mean = len(base) == 4 and index.period_noun != "year"
        yield f"Its {'mean over' if is_mean else 'value in'} {period_in_prose(base)} is 100."


def _condition(column: str, test: dict[str, Any]) -> str:
    flags = test["in"] + [not value for value in test["not"] if isinstance(value, bool)]
    if len(flags) == 1 and isinstance(flags[0], bool):
        quality = wording.FLAGS.get(column, formats.words(column.removeprefix("is_")))
        return quality if flags[0] else f"not {quality}"
    names = wording.EVIDENCE if column == "evidence" else {}
    parts = []
    for key, lead in (("in", ""), ("not", "not "), ("min", "at least "), ("max", "at most ")):
        values = test[key] if key in ("in", "not") else [test[key]] * (test[key] is not None)
        texts = ["blank" if one is None else names.get(one, scalar_text(one)) for one in values]
        parts += [lead + listed(texts, "or")] * bool(texts)
    return f"{formats.words(column)} is {' and '.join(parts)}"


def _variables(index: Index) -> list[str]:
    named = (index.definition.get(key) or [] for key in ("numeric", "categorical", "places"))
    return list(dict.fromkeys(Variable.parse(term).column for terms in named for term in terms))


def _method(index: Index) -> Iterator[str]:
    keys = index.definition
    yield index.summary
    if variables := list(map(plain, _variables(index))):
        optional = ", as far as the records give them" if keys.get("optional") else ""
        yield f"It allows for {listed(variables)}{optional}."
    if formula := wording.FORMULAS.get(keys.get("formula", "")):
        yield f"The formula is {formula}{', chained' if keys.get('chained') else ''}."
    if keys.get("asking_discount"):
        yield "Asking prices are discounted."
    if keys["seasonal_adjustment"]:
        yield "The main figures are not seasonally adjusted, but the chart offers some that are."
        if index.headline.lead and index.headline.seasonal_note:
            yield f"For the headline: {index.headline.seasonal_note}."
    if keys["deflator"]:
        yield "The chart also gives the index in real terms."


def _cleansing(keys: dict[str, Any]) -> Iterator[str]:
    if keys.get("limits"):
        yield "Records outside fixed limits of price or size are left out."
    if keys.get("screen"):
        yield "A screen removes implausible values, stray dates and bulk sales."
    elif keys.get("bulk"):
        yield "Bulk sales are left out."
    if trim := keys.get("trim"):
        low, high = trim["percentiles"]
        measures = listed(list(map(plain, trim["columns"])))
        yield f"The lowest {low:g}% and the highest {100 - high:g}% by {measures} are trimmed."
    if keys.get("outliers"):
        yield "Records that lie far from the regression's fit are left out."
    if months := keys.get("collection_window"):
        span = formats.counted(months, "month")
        yield f"A record must be reported within {span}, counting its own."


def _thin(index: Index) -> Iterator[str]:
    keys = index.definition
    if (least := keys["min_observations"]) > 1:
        remedies = ", or else ".join(wording.REMEDIES[remedy] for remedy in keys["when_thin"])
        if index.strata:
            yield f"A stratum with fewer than {least} {index.counted} in a period is thin."
            yield "One that is left with no value of its own moves with those most like it."
        else:
            yield f"An estimate from fewer than {least} {index.counted} is thin, and is {remedies}."


def _revisions(index: Index) -> Iterator[str]:
    policy = index.definition["revisions"]
    if policy == "full":
        yield "Every value is recomputed at each release, so any may be revised."
    elif policy in ("frozen", 0):
        yield "A released value is final, unless it was provisional."
    else:
        span = index.period_noun if policy == 1 else f"{policy} {index.period_noun}s"
        yield f"Values that were provisional, and those of the latest {span}, may be revised."
        yield "The others are final."


def _notes(index: Index) -> Iterator[str]:
    """The headline's own note names variables by their columns."""
    variables = _variables(index)
    note = re.sub(
        r"\w+",
        lambda word: plain(word[0]) if word[0] in variables else word[0],
        index.in_words(index.note) or "",
    )
    yield from map(formats.heading, re.split(r"(?<=\.) ", note))
