"""Put sales and holdings in the same terms, and find the holdings that no sale is like."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from property_indices.common.text import fold
from property_indices.definitions.parts import Traits, spellings
from property_indices.engine.arrays import Flags, Floats, Integers
from property_indices.engine.trees import FOLDS
from property_indices.methods.hedonic.avm.model import MANY_LEVELS, UNSOLD, Homes

_KM_PER_DEGREE = 111.2
# A holding is like no sale unless this many are of its kind, or reach as far as it does.
_FEWEST_ALIKE = 3
# With this share of the sales lacking a variable, or in rare levels of it, that is nothing odd.
USUAL_SHARE = 0.05
_FLAG_WORDS = {word: str(flag).lower() for flag in (True, False) for word in spellings(flag)}


@dataclass(frozen=True)
class Described:
    sales: Homes
    holdings: Homes
    # Of the columns of `Homes.blanks`.
    names: list[str]
    # Why some holdings can have no modelled value.
    obstacles: list[tuple[Flags, str]]


def describe(
    traits: Traits,
    sales: pd.DataFrame,
    holdings: pd.DataFrame,
    respelled: dict[str, dict[str, str]],
) -> Described:
    """Both have a column `number:NAME` or `label:NAME` for each trait, and the sales' are folded.

    `respelled` has, for a label, what the cleansing stages made of a spelling. A variable that no
    sale has, or no holding, is left out.
    """
    size, obstacles = len(sales), []

    def both(column: str) -> Floats:
        values = np.concatenate([sales[column].to_numpy(float), holdings[column].to_numpy(float)])
        return np.where(np.isfinite(values), values, np.nan)

    def is_shared(is_known: Flags) -> bool:
        is_held = bool(is_known[size:].any()) or holdings.empty
        return is_held and int(is_known[:size].sum()) >= _FEWEST_ALIKE

    numbers = {}
    for variable in traits.numbers:
        values = both(f"number:{variable.column}")
        if variable.is_log:
            values = np.log(np.where(values > 0, values, np.nan))
        if is_shared(~np.isnan(values)):
            numbers[variable.term] = values
            is_beyond = _is_beyond(values[:size], values[size:])
            obstacles.append((is_beyond, f"its {variable.column} is beyond that of the sales"))

    levels = {}
    for name, keys in _keys(traits, sales, holdings, respelled):
        if is_shared((keys != "").to_numpy()):
            codes, is_odd = _coded(keys, size, name in traits.places[:-1])
            obstacles.append((is_odd, f"its {name} is that of next to no sale"))
            if name in traits.labels and len(np.unique(codes[:size])) > 1:
                levels[name] = codes

    points = _points(both("number:latitude"), both("number:longitude"), size)
    if is_shared(~np.isnan(points[:, 0])):
        obstacles.append((_is_remote(points[:size], points[size:]), "it lies far from every sale"))
    else:
        points[:] = np.nan

    count = len(points)
    homes = Homes(
        _folds(sales, holdings),
        np.concatenate([sales["periods_ago"].to_numpy(np.int64), np.zeros(count - size, np.int64)]),
        np.reshape([*numbers.values()], (-1, count)).T,
        np.reshape([*levels.values()], (-1, count)).T.astype(np.int64),
        points,
    )
    names = [term.removeprefix("ln(").removesuffix(")") for term in numbers]
    return Described(homes[:size], homes[size:], [*names, *levels, "coordinates"], obstacles)


def _folds(sales: pd.DataFrame, holdings: pd.DataFrame) -> Integers:
    """A holding that is among the sales takes their fold, so that its own price counts only once.

    It is known by its id, or else by the date and amount of its earlier value.
    """
    sold = pd.Series((sales["fold_draw"].to_numpy() * FOLDS).astype(np.int64))
    held = np.full(len(holdings), UNSOLD)
    for theirs, ours in ((["date", "price"], ["date", "value"]), (["property_id"],) * 2):
        folds = sold.groupby([sales[name] for name in theirs]).min().rename("fold")
        found = holdings[ours].join(folds, on=ours)["fold"].to_numpy(float)
        held = np.where(np.isnan(found), held, found)
    return np.concatenate([sold, held]).astype(np.int64)


def _is_beyond(sold: Floats, held: Floats) -> Flags:
    """Trees can't reach past what they have seen."""
    sold = np.sort(sold[~np.isnan(sold)])
    slack = 0.1 * np.ptp(np.quantile(sold, [0.01, 0.99]))
    low, high = sold[_FEWEST_ALIKE - 1] - slack, sold[-_FEWEST_ALIKE] + slack
    is_beyond: Flags = (held < low) | (held > high)
    return is_beyond


def _keys(
    traits: Traits,
    sales: pd.DataFrame,
    holdings: pd.DataFrame,
    respelled: dict[str, dict[str, str]],
) -> Iterator[tuple[str, "pd.Series[str]"]]:
    """Each label's text in the sales and then the holdings. Wider places come first."""
    within = None
    others = [name for name in (*traits.labels, *traits.scope) if name not in traits.places]
    for name in (*others, *reversed(traits.places)):
        sold, held = sales[f"label:{name}"], holdings[f"label:{name}"].fillna("")
        is_flag = sold.isin(["true", "false", ""]).all()
        known = _FLAG_WORDS if is_flag else respelled.get(name, {})
        folded = {text: known.get(key := fold(text), key) for text in held.unique()}
        keys = pd.concat([sold, held.map(folded)], ignore_index=True).astype("str")
        # A book that has streets and no towns is still told by its streets.
        if name in traits.places and ((held != "").any() or held.empty):
            nested = keys if within is None else within + "|" + keys
            keys, within = nested.where(keys != "", ""), nested
        yield name, keys


def _coded(keys: "pd.Series[str]", size: int, is_narrow_place: bool) -> tuple[Integers, Flags]:
    """The codes of `Homes.levels`, and the holdings of a kind that hardly sold.

    That is no obstacle where new levels turn up all the time, as streets and buildings do.
    """
    counts = keys[:size][keys[:size] != ""].value_counts().sort_index()
    codes = np.where(keys == "", 0, counts.index.get_indexer(pd.Index(keys)) + 2)
    rare_share = counts[counts < _FEWEST_ALIKE].sum() / size
    is_open = is_narrow_place or len(counts) > MANY_LEVELS or rare_share >= USUAL_SHARE / 5
    is_rare = np.concatenate([[False, True], counts < _FEWEST_ALIKE])[codes[size:]]
    if rare_share < USUAL_SHARE:
        # The sales can't tell how much a new level adds to the error, but they can of a blank.
        codes[codes == 1] = 0
    return codes, is_rare & (not is_open)


def _points(latitudes: Floats, longitudes: Floats, size: int) -> Floats:
    """A map in kilometres. Registers write 0, 0 for a place that they don't know."""
    is_known = np.hypot(latitudes, longitudes) > 0
    middle = np.median(latitudes[:size][is_known[:size]]) if is_known[:size].any() else 0
    points = _KM_PER_DEGREE * np.column_stack([longitudes * np.cos(np.radians(middle)), latitudes])
    return np.where(is_known[:, None], points, np.nan)


def _is_remote(sold: Floats, held: Floats) -> Flags:
    """A kilometre further from the sales than twice what nearly all of them are from each other."""
    sold, is_known = sold[~np.isnan(sold[:, 0])], ~np.isnan(held[:, 0])
    tree, is_remote = KDTree(sold), np.zeros(len(held), bool)
    gaps = tree.query(sold[:10_000], [min(_FEWEST_ALIKE + 1, len(sold))])[0]
    reach = 1 + 2 * np.quantile(gaps, 0.995)
    is_remote[is_known] = tree.query(held[is_known], [_FEWEST_ALIKE], workers=-1)[0][:, 0] > reach
    return is_remote
