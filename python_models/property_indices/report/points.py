"""The main points of an index, in sentences. Every figure in them is also in a table."""

from collections.abc import Iterator

from markupsafe import Markup

from property_indices.report import formats, wording
from property_indices.report.details import Details
from property_indices.report.formats import change, number, period_in_prose
from property_indices.report.indices import Grouping, Index, Row

# The groupings that get a sentence. The others have only their tables.
_MOST_GROUPINGS = 2
# A value of these statuses is not its own period's, so its change tells nothing of prices.
_BORROWED = ("carried", "imputed")


def main_points(index: Index, details: Details) -> list[str]:
    """A sentence that has a user's words is `Markup`, with those escaped."""
    lead = index.headline.lead
    if lead is None:
        points = [f"The headline has no published value in any {index.period_noun}."]
    else:
        points = [
            *_changes(index, lead),
            *_price(index, details, lead),
            *_extremes(index, "change_year" if lead["change_year_pct"] is not None else "change"),
            *_later(index, lead),
        ]
    return [*points, *_revisions(details), *_notices(details)]


def _changes(index: Index, lead: Row) -> Iterator[str]:
    when, noun = period_in_prose(lead["period"]), index.period_noun
    before = period_in_prose(index.headline.period_before(lead["period"]))
    spans = {"change_year": f"in the year to {when}", "change": f"between {before} and {when}"}
    if noun == "year":
        spans = {"change_year": spans["change"]}
    told = [name for name in spans if lead[f"{name}_pct"] is not None]
    if lead["status"] in _BORROWED:
        told, verb = [], "carried forward" if lead["status"] == "carried" else "imputed"
        yield f"There were too few {index.counted} in {when} to measure, so its value is {verb}."
    for name in told[:1]:
        yield _change(index, lead, name, index.subject, spans[name])
    for name in told[1:]:
        pronoun = "They" if index.subject.endswith("s") else "It"
        yield _change(index, lead, name, pronoun, f"on the previous {noun}")
    if not told:
        base = period_in_prose(index.about["base_period"])
        yield f"The index stood at {number(lead['index_value'], 1)} in {when} ({base} = 100)."
    if lead["is_provisional"]:
        yield f"The figures for {when} are provisional."
    if lead["quality"] == "poor":
        yield f"The value for {when} is of poor quality: it is too uncertain to rely on."
    elif poor := index.headline.poor_comparisons(lead):
        periods = formats.listed([period_in_prose(row["period"]) for row in poor])
        yield f"The comparison with {periods} rests on a value of poor quality."


def _change(index: Index, row: Row, name: str, subject: str, span: str) -> str:
    percent, interval = row[f"{name}_pct"], row[f"{name}_interval"]
    if row[f"{name}_is_noise"]:
        return (
            f"{subject} showed no clear change {span}: the estimate, {change(percent)}, is within "
            f"its margin of error (95% interval {' to '.join(map(change, interval))})."
        )
    if interval is None and index.method.has_sampling_error:
        return (
            f"{subject} changed by an estimated {change(percent)} {span}, with a margin of error "
            "that is not known."
        )
    return f"{subject} {_moved(percent)} {span}."


def _moved(percent: float) -> str:
    if round(percent, 1) == 0:
        return "moved by under 0.1%"
    return f"{'rose' if percent > 0 else 'fell'} by {number(abs(percent), 1)}%"


def _price(index: Index, details: Details, lead: Row) -> Iterator[str]:
    noun = "yearly rent" if index.is_of_rents else "price"
    currency = f"{details.currency} " if details.currency else ""
    held = f", as released on {formats.day(lead['held_since'])}" if lead["held_since"] else ""
    volumes = {row["period"]: row["sales"] for row in details.volumes}
    if lead["average_price"] is not None:
        amount = formats.significant(lead["average_price"])
        yield f"The average {noun} was {currency}{amount}{held}."
    elif lead["level"] is not None:
        yield f"The level was {formats.significant(lead['level'])} {index.about['unit']}{held}."
    if count := volumes.get(lead["period"]):
        about = "about " * index.headline.is_rounded
        earlier = volumes.get(index.headline.period_before(lead["period"], "year"))
        is_comparable = earlier and not lead["is_provisional"]
        against = f", against {about}{earlier:,} a year earlier" if is_comparable else ""
        if count > 1 and index.counted != "records":
            yield f"There were {about}{count:,} {index.dealings}{against}."


def _extremes(index: Index, name: str) -> Iterator[str]:
    span = "year" if name == "change_year" else index.period_noun
    for grouping in index.groupings[:_MOST_GROUPINGS]:
        rows = [
            row
            for row in grouping.rows
            if row["period"] == index.lead_period and row[f"{name}_pct"] is not None
        ]
        if len(rows) == len(grouping.series) == 2:
            first, second = (_of_segment(index, grouping, row, name) for row in rows)
            yield Markup("On the {}, {} {}, and {}.").format(
                span, index.subject.lower(), first, second
            )
        elif len(grouping.series) > 1 and rows:
            yield _extreme(index, grouping, rows, name, span)


def _of_segment(index: Index, grouping: Grouping, row: Row, name: str) -> str:
    is_clear = _is_clear(index, row, name)
    moved = _moved(row[f"{name}_pct"]) if is_clear else "showed no clear change"
    return Markup("{} {}").format(moved, _named(grouping, row))


def _named(grouping: Grouping, row: Row) -> str:
    preposition = "in" if grouping.is_of_places else "for"
    return Markup("{} <bdi>{}</bdi>").format(preposition, row["series"].label)


def _extreme(index: Index, grouping: Grouping, rows: list[Row], name: str, span: str) -> str:
    """The largest rise and fall among the changes that can be relied on."""
    found, passes_over = {}, False
    for word, sign in (("rise", 1), ("fall", -1)):
        by_size: dict[float, list[Row]] = {}
        for row in rows:
            by_size.setdefault(round(sign * row[f"{name}_pct"], 1), []).append(row)
        for rank, size in enumerate(sorted((size for size in by_size if size > 0), reverse=True)):
            if clear := [row for row in by_size[size] if _is_clear(index, row, name)]:
                ties = f" and {formats.counted(len(clear) - 1, 'other')}" * (len(clear) > 1)
                found[word] = _named(grouping, clear[0]) + f"{ties}, at {number(size, 1)}%"
                passes_over |= rank > 0
                break
    opening = Markup("By {}, ").format(grouping.title)
    if not found:
        return opening + f"none showed a clear change on the {span}."
    (word, first), *other = found.items()
    text = opening + f"the largest {word} on the {span} was " + first
    if other:
        text += ", and the largest fall was " + other[0][1] + "."
    else:
        text += f". None showed a clear {'fall' if word == 'rise' else 'rise'}."
    if passes_over:
        text += " Larger changes in the table are too uncertain to rank."
    if lacking := len(grouping.series) - len(rows):
        text += f" No change is available for {lacking:,} of the {len(grouping.series):,}."
    return text


def _is_clear(index: Index, row: Row, name: str) -> bool:
    is_measured = row[f"{name}_interval"] is not None or not index.method.has_sampling_error
    return (
        is_measured
        and not row[f"{name}_is_noise"]
        and row["status"] not in _BORROWED
        and row["quality"] != "poor"
        and not row["series"].poor_comparisons(row, [name])
    )


def _later(index: Index, lead: Row) -> Iterator[str]:
    if running := index.headline.running:
        poor = ", and of poor quality" if running["quality"] == "poor" else ""
        yield (
            f"The index for {period_in_prose(running['period'])} is provisional{poor}: "
            f"{number(running['index_value'], 1)} so far, against {number(lead['index_value'], 1)} "
            f"in {period_in_prose(lead['period'])}."
        )
    if (running or lead)["period"] != index.headline.columns["period"][-1]:
        yield f"No later {index.period_noun} has a published value."


def _revisions(details: Details) -> Iterator[str]:
    own, others = details.headline_revisions, details.revisions
    count = others[0]["revised_count"] if others else 0
    rest = f"The segments have {formats.counted(count, 'revision')}."
    if not own:
        yield from [f"The headline is not revised. {rest}"] * bool(others)
        return
    row = max(own, key=lambda row: abs(row["revision_pct"] or 0))
    was, now = (
        "no value" if row[name] is None else number(row[name], 2)
        for name in ("previous_value", "index_value")
    )
    provisional = ", which was provisional," if row["was_provisional"] else ""
    when = period_in_prose(row["period"])
    text = f"The index for {when}{provisional} is revised from {was} to {now}."
    if len(own) > 1:
        text += f" That is the largest of {len(own):,} revisions to the headline."
    yield text + f" {rest}" * bool(others)


def _notices(details: Details) -> Iterator[str]:
    for kind, text in wording.MAIN_NOTICES.items():
        if kind in details.announced_today:
            yield text
