import numpy as np
import pandas as pd

from property_indices.definitions.parts import Traits
from property_indices.methods.hedonic.avm.homes import describe
from property_indices.methods.hedonic.avm.tables import lost_by

PLACES = ["street", "town", "region"]
SOLD = [("elm", "alta", "north"), ("oak", "alta", "north"), ("elm", "bela", "south")]


def homes(places):
    rows = pd.DataFrame(places, columns=[f"label:{name}" for name in PLACES])
    rows[["number:latitude", "number:longitude", "price", "value"]] = np.nan
    return rows.assign(property_id="P", date=pd.NaT, periods_ago=0, fold_draw=0.5)


def test_a_book_without_the_wider_places_is_still_told_by_the_narrower():
    def streets(*held):
        found = describe(Traits([], PLACES, PLACES, []), homes(SOLD * 3), homes(held), {})
        at = found.names.index("street")
        return found.sales.levels[:3, at].tolist(), found.holdings.levels[:, at].tolist()

    (first, _, last), held = streets(("Elm", "Alta", None), ("Elm", "Bela", None))
    assert held == [first, last]
    assert first != last

    (elm, oak, _), held = streets(("Oak", None, None), ("Elm", None, None))
    assert held == [oak, elm]


def test_a_variable_that_is_lost_after_the_day_of_valuing_is_kept():
    sales = pd.DataFrame({"date": pd.to_datetime(["2020-02-01", "2020-04-01"])})
    losses = [("age", [2020 * 4 + 1, 2020 * 4 + 2]), ("rooms", [2020 * 4 + 2])]

    assert lost_by(sales, losses, "quarterly") == ["age"]
