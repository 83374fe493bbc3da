"""Write the definitions of the user's own indices, each with some lines about it."""

import numpy as np
import pandas as pd

from property_indices.cli.guessing.draft import Entry
from property_indices.cli.guessing.keys import links_properties
from property_indices.cli.guessing.model import Model
from property_indices.cli.guessing.scope import Scope
from property_indices.cli.guessing.strata import Strata
from property_indices.cli.guessing.volume import ENOUGH, finest, lean_count, periods
from property_indices.common.periods import Frequency, period_label

_NAMES = {"sale": ("prices", "Sale prices"), "rent": ("rents", "Rents")}
_WHY = {
    "hedonic": "Regressions hold the mix of properties fixed.",
    "median": "No column describes the properties: this is not mix-adjusted.",
    "start": "The earlier records are too scattered for an index.",
    "min_observations": "Check: so few records in a period give a noisy value.",
    "formula": "One period has too few records for these terms. A window pools them.",
    "places": "Each record is compared with the others of its narrowest place.",
    "missing": "A record that lacks a number stays, with a dummy.",
    "aggregate": "As offices do it: each stratum has a series, weighted by last year's sales.",
    "by": "A sub-index for each value.",
}


def main_index(model: Model, deal: str, area: str) -> tuple[Entry, str]:
    scope, rows, strata = model.scope, model.rows, Strata(model)
    numbers = {name: one[rows.index] for name, one in model.terms.items() if one.dtype == float}
    labels = [name for name, one in model.terms.items() if one.dtype == "str"]
    places = [one.name for one in model.places]
    if len(places) == 1 and (
        model.places[0].levels < len(rows) / 30 or places[0] in strata.columns
    ):
        labels, places = labels + places, []
    method, lean = "hedonic" if model.terms else "median", lean_count(rows.date, scope.frequency)
    least = strata.min_observations or max(1, min(3, lean), lean * scope.scale // 2)
    has_blanks = any(one.isna().mean() > 0.02 for one in numbers.values())
    required = {name: {"min": -100 * (name in model.ages)} for name in model.required if has_blanks}
    keys = {
        **dict(zip(("id", "name"), _NAMES[deal], strict=True)),
        "method": method,
        "per": method == "median" and "property",
        "frequency": scope.frequency,
        "start": _start(scope, scope.frequency),
        "where": scope.where | required,
        "min_observations": least < (ENOUGH if model.terms and not strata.columns else 10)
        and least,
        **(strata.formula(bool(places)) if model.terms else {}),
        "numeric": [one.name for one in numbers.values()],
        "categorical": [name for name in labels if name not in strata.columns],
        "places": places,
        "missing": has_blanks and "indicator",
        "aggregate": strata.columns and {"strata": strata.columns},
        "by": strata.columns or _segments(model),
    }
    entry, notes = Entry(), _WHY | {"method": _WHY[method], "where": " ".join(scope.notes)}
    for key in filter(keys.get, keys):
        entry.set(key, keys[key], notes.get(key))
    if area not in numbers:
        entry.comment("Check: no floor area is used, so larger homes may pass for dearer ones.")
    for reason in dict.fromkeys(model.left_out.values()):
        columns = [name for name, why in model.left_out.items() if why == reason]
        entry.comment(f"Not used: {', '.join(columns)}, as {reason}.")
    said = [
        f"Check: records that lack {name} are left out, as their mix is unseen."
        for name in model.required
    ]
    if numbers.keys() & model.ages:
        said.append(
            "It holds a home's age fixed, not its year of building: wear is no fall in price."
        )
    for line in (said := said + _choices(model)):
        entry.comment(line)
    kind = "mix-adjusted (hedonic)" if model.terms else "median, not mix-adjusted"
    title = (
        f"{keys['id']}: {scope.frequency}, {kind}, from about {len(rows) * scope.scale:,} records"
    )
    return entry, "\n    ".join([title, *said])


def repeat_sales(scope: Scope) -> list[tuple[Entry, str]]:
    """A second view of the market, where enough properties sell twice."""
    rows = scope.rows
    by_property = rows.date.groupby(rows.property_id.fillna(""))
    days = (by_property.transform("max") - by_property.transform("min")).dt.days
    paired = rows.date[(days > 365) & rows.property_id.notna()]
    if paired.empty or not links_properties(rows, ["property_id"]):
        return []
    frequency = finest(paired, scope.scale)
    if (
        lean_count(paired, frequency) * scope.scale < ENOUGH
        or periods(paired, frequency).nunique() < 3
    ):
        return []
    entry = Entry()
    keys = {"id": "repeat_sales", "name": "Repeat sales", "method": "repeat_sales"}
    scoped = {"frequency": frequency, "start": _start(scope, frequency), "where": scope.where}
    for key, value in (keys | scoped).items():
        if value:
            entry.set(key, value)
    return [(entry, f"repeat_sales: {frequency}, from about {len(paired) * scope.scale:,} sales")]


def _start(scope: Scope, frequency: Frequency) -> str | None:
    earliest, first = periods(pd.Series([scope.first_day, scope.rows.date.min()]), frequency)
    return period_label(first, frequency) if earliest < first else None


def _segments(model: Model) -> list[str]:
    every = [*model.terms.values(), *(one.values for one in model.places)]
    few = [
        one for one in every if one.name in ("category", "city", "region") and one.nunique() <= 12
    ]
    lean = {str(one.name): pd.crosstab(model.rows.period, one).quantile(0.2) for one in few}
    return [name for name in lean if (lean[name] * model.scope.scale >= ENOUGH).sum() > 1]


def _choices(model: Model) -> list[str]:
    """The choices that move the index most, each in the period where it does."""
    path = model.fit.path[model.fit.counts >= model.fit.counts.median() / 3]
    gaps = pd.DataFrame(model.choices, path.index)
    points = (gaps - gaps.iloc[0]).apply(np.expm1).mul(100 * np.exp(path - path.iloc[0]), axis=0)
    sizes, lines = points.abs().max(), []
    for way in sizes[sizes >= 0.5].nlargest(6).index:
        period = points[way].abs().idxmax()
        label = period_label(period, model.scope.frequency)
        lines.append(f"{points[way][period]:+6.1f} in {label} {way}")
    heading = "The choices that matter most. In points, the index would differ by about:"
    return [heading, *lines] if lines else []
