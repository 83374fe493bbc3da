"""Value one index's holdings, and its latest sales as if they were holdings."""

import numpy as np
import pandas as pd

from property_indices.definitions.parts import Traits
from property_indices.engine.arrays import Flags, Floats
from property_indices.engine.trees import FEWEST_RECORDS, FOLDS, can_learn
from property_indices.methods.hedonic.avm.blend import Blend, Opinions
from property_indices.methods.hedonic.avm.homes import USUAL_SHARE, describe
from property_indices.methods.hedonic.avm.model import MOST_LEARNT, Homes, Model

_FIGURES = ["modelled_value", "estimated_value", "property_low", "property_high"]
_BATCH = 100_000
# Accuracy is that of the last year's sales, or of this many if those are fewer.
_FEWEST_TESTED = 1000
_TOO_FEW = f"it takes {FEWEST_RECORDS} sales up to that period, of many properties"


def value_homes(
    traits: Traits,
    months: int,
    sales: pd.DataFrame,
    holdings: pd.DataFrame,
    respelled: dict[str, dict[str, str]],
) -> list[pd.DataFrame]:
    """The holdings' rows of `int_avm_values`, and any of the sales. `months` are a period's."""
    rows = holdings[["sheet", "line"]].assign(**dict.fromkeys(_FIGURES, np.nan))
    if not can_learn((sales["fold_draw"].to_numpy() * FOLDS).astype(np.int64)):
        return [rows.assign(obstacle=_TOO_FEW)]
    described = describe(traits, sales, holdings, respelled)
    sold, held = described.sales, described.holdings
    blank_shares = sold.blanks.mean(0)
    lacks = held.blanks & (blank_shares < USUAL_SHARE)
    variable_count = (blank_shares < 1).sum()
    if not variable_count:
        return [rows.assign(obstacle="it has no variable that tells the sales apart")]
    obstacles = [
        (held.blanks.all(1) | (2 * lacks.sum(1) > variable_count), "it lacks most variables"),
        *described.obstacles,
    ]
    rows["obstacle"] = _first(obstacles)
    is_valued, is_partial = rows["obstacle"].isna().to_numpy(), lacks.any(1)

    figures = np.full((len(rows), len(_FIGURES)), np.nan)
    is_blended, is_at_odds = np.zeros((2, len(rows)), bool)
    whole = _Valuer(sold, sales, months)
    valuers = [(whole, is_valued & ~is_partial)]
    if (is_valued & is_partial).any():
        valuers.append((_Valuer(_with_blanks(sold), sales, months), is_valued & is_partial))
    for valuer, is_own in valuers:
        own = np.flatnonzero(is_own)
        for batch in (own[start : start + _BATCH] for start in range(0, len(own), _BATCH)):
            opinions = _opinions(valuer.model.value(held[batch]), holdings.iloc[batch])
            figures[batch] = valuer.figures(opinions, holdings["margin"].to_numpy(float)[batch])
            is_blended[batch], is_at_odds[batch] = opinions.can_blend, opinions.is_at_odds
    rows[_FIGURES] = figures
    rows["is_blended"] = is_blended
    rows["note"] = _first(
        [
            (is_at_odds, "Its indexed value is too far from the model's to be used. Check both."),
            (
                is_blended & (not whole.blend.is_measured),
                "Too few resales to weigh the two values, so the earlier has half or more.",
            ),
        ]
    )
    rows["lacking"] = _listed(lacks & is_valued[:, None], described.names)

    tested = sales[["cell_key", "price", "indexed_value"]][:MOST_LEARNT].copy()
    tested[_FIGURES] = whole.figures(whole.held_out)
    tested["is_blended"] = whole.held_out.can_blend
    count = max(whole.is_recent.sum(), _FEWEST_TESTED)
    return [rows, tested[:count]]


class _Valuer:
    def __init__(self, homes: Homes, sales: pd.DataFrame, months: int) -> None:
        log_prices = np.log(sales["price"].to_numpy())
        self.model = Model(homes, log_prices, months)
        self.held_out = _opinions(self.model.held_out, sales[:MOST_LEARNT])
        self.is_recent = homes.periods_ago[:MOST_LEARNT] * months < 12
        self.blend = Blend(self.held_out, log_prices[:MOST_LEARNT], self.is_recent)

    def figures(self, homes: Opinions, index_margins: Floats | float = 0) -> Floats:
        """A thin last period adds an error that the held-out sales, of many periods, don't show."""
        margins = np.fmax(self.model.margin, homes.can_blend * index_margins)
        best, low, high = self.blend.best(homes).T
        ends = best - np.hypot(best - low, margins), best + np.hypot(high - best, margins)
        figures: Floats = np.exp(np.column_stack([homes.modelled, best, *ends]))
        return figures


def _opinions(modelled: tuple[Floats, Floats], homes: pd.DataFrame) -> Opinions:
    indexed, months = homes[["indexed_value", "months"]].to_numpy(float, na_value=np.nan).T
    return Opinions(*modelled, np.log(indexed), months)


def _with_blanks(sales: Homes) -> Homes:
    """Sales that lack up to half of their variables, from which to learn what a blank costs."""
    random = np.random.default_rng(1)
    shares = random.uniform(0.05, 0.5, (len(sales.folds), 1))
    return sales.blanked(random.random(sales.blanks.shape) < shares)


def _first(cases: list[tuple[Flags, str]]) -> "pd.Categorical[str]":
    """The text of the first case that applies to each row."""
    texts = list(dict.fromkeys(text for _, text in cases))
    codes = np.select([rows for rows, _ in cases], [texts.index(text) for _, text in cases], -1)
    return pd.Categorical.from_codes(codes, pd.Index(texts))


def _listed(flags: Flags, names: list[str]) -> np.ndarray:
    """The names that each row has a flag for."""
    patterns, places = np.unique(flags[has_any := flags.any(1)], axis=0, return_inverse=True)
    listed = np.full(len(flags), None)
    listed[has_any] = np.array([", ".join(np.compress(one, names)) for one in patterns])[places]
    return listed
