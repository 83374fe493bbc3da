"""Two releases of a synthetic town of 6 by 6 squares, whose east rises faster than its west."""

import json

import numpy as np
import pandas as pd
import pytest

from builds import build, write_config, write_csv
from property_indices import load
from property_indices.common.errors import InputError

QUARTERS = pd.period_range("2020Q1", periods=16, freq="Q")
LABELS = [f"{one.year}-Q{one.quarter}" for one in QUARTERS]
SIDE = 1 / 111.195
HEDONIC = {"method": "hedonic", "numeric": ["ln(area_sqm)"], "where": {"market": "town"}}
GRID = {"local": {"grid_km": 1}}
INDICES = {
    "squares": HEDONIC | GRID | {"by": ["city"]},
    "frozen": HEDONIC | {"local": {"column": "community"}, "revisions": "frozen", "base": 2020},
    "pairs": {"method": "repeat_sales", "where": {"market": "town"}} | GRID,
    "unplaced": HEDONIC
    | {"where": {"market": "far"}, "local": {"column": "tract", "within": "city"}}
    | {"places": ["street", "city"]},
    "bare": {"method": "hedonic", "where": {"market": "town"}, "local": {"column": "community"}},
}


def truth(east, quarter):
    return quarter * (0.01 + 0.004 * (east - 2.5))


def corner(north, east):
    """At the equator a square's side is the same in degrees each way."""
    return f"grid={round(north * SIDE, 4):g},{round(east * SIDE, 4):g}"


def make_sales():
    """Homes sell twice. The north is dearer by half, and sells later."""
    rng, homes = np.random.default_rng(3), 3000
    north, east = rng.integers(1, 7, homes), rng.integers(1, 7, homes)
    area = np.exp(rng.normal(4.6, 0.3, homes)).round()
    chances = np.where((north > 3)[:, None], np.linspace(1, 3, 16), np.linspace(3, 1, 16))
    town = pd.DataFrame({"north": north, "east": east, "area_sqm": area}).assign(
        latitude=(north + rng.uniform(0.01, 0.99, homes)) * SIDE,
        longitude=(east + rng.uniform(0.01, 0.99, homes)) * SIDE,
        community=[f"zone {a}{b}" for a, b in zip(north, east, strict=True)],
        city=[f"column {one}" for one in east],
        street=[f"{a}{b} {at % 3}" for at, (a, b) in enumerate(zip(north, east, strict=True))],
        property_id=range(homes),
    )
    when = np.array([rng.choice(16, 2, replace=False, p=one / one.sum()) for one in chances])
    sales = pd.concat([town.assign(quarter=one) for one in when.T], ignore_index=True)
    # One home, in a zone of its own, sells once.
    sales.loc[0, ["north", "community", "latitude", "quarter"]] = 7, "lone", 7.5 * SIDE, 0
    worth = 8 + np.log(sales.area_sqm) + 0.4 * (sales.north > 3)
    worth += truth(sales.east - 1, sales.quarter) + rng.normal(0, 0.1, len(sales))
    days = pd.to_timedelta(rng.integers(0, 89, len(sales)), "D")
    sales = sales.assign(price=np.exp(worth).round(), market="town")
    sales["date"] = QUARTERS[sales.quarter].start_time + days
    far = sales.drop(columns=["latitude", "longitude", "property_id"])
    return pd.concat([sales, far.assign(market="far", tract=far.community)], ignore_index=True)


@pytest.fixture(scope="module")
def releases(tmp_path_factory):
    work, sales = tmp_path_factory.mktemp("local"), make_sales()
    folder = work / "input"
    write_config(folder, indices=[{"id": name} | keys for name, keys in INDICES.items()])
    sales.to_csv(folder / "sales.csv", index=False)
    loan = {"date": "2020-02-01", "value": 1000}
    points = {"east": (2.5, 6.5), "empty": (9.5, 1.5), "empty too": (9.5, 2.5)}
    holdings = [
        loan
        | {"property_id": name, "index_id": "squares", "latitude": y * SIDE, "longitude": x * SIDE}
        for name, (y, x) in points.items()
    ]
    holdings.append(loan | {"property_id": "west", "index_id": "unplaced", "tract": "Zone 21"})
    write_csv(folder / "reference" / "holdings.csv", holdings)
    suspension = {"index_id": "squares", "segment": corner(3, 3), "from": "2022", "to": "2022"}
    write_csv(folder / "reference" / "suspensions.csv", [suspension])
    first = build(work, as_of="2022-07-15", publish=True).frame("from index_values")
    return first, build(work, as_of="2024-01-15", publish=True)


@pytest.fixture(scope="module")
def built(releases):
    return releases[1]


def zones(built, index_id):
    """With the planted value of each, against its base."""
    query = """
        select * from index_values inner join (from index_series where is_zone) using (series_key)
        where index_values.index_id = ? and index_value is not null order by series_key, period
    """
    found = built.frame(query, index_id)
    names = found.segment.str.extract(r",(.*)|zone \d(\d)").astype(float)
    found["east"] = (names[0] / SIDE).round().fillna(names[1]) - 1
    found = found.dropna(subset="east")
    base = found.base_period.map({label: at for at, label in enumerate(LABELS)} | {"2020": 1.5})
    found["true"] = truth(found.east, found.period.map(LABELS.index) - base)
    return found.assign(error=np.log(found.index_value / 100) - found.true)


@pytest.mark.parametrize("index_id", ["squares", "pairs", "unplaced", "frozen"])
def test_zones_follow_their_own_paths_and_not_the_mix_of_zones(built, index_id):
    found = zones(built, index_id)
    last = found[found.period == LABELS[-1]]

    assert set(found.status) == {"modelled"}
    assert last.segment.nunique() >= 36
    # The true paths end up to 0.15 from their mean, and the mix lifts a hedonic headline by 0.2.
    assert last.error.std() < 0.025
    assert abs(last.error.mean()) < 3 * built.series(index_id).standard_error.iloc[-1] < 0.1
    assert (found.error.abs() <= 1.96 * found.standard_error + 1e-9).mean() > 0.85
    assert set(last.quality) <= {"good", "fair"}


def test_every_square_has_every_period_its_own_counts_and_its_suspension(built):
    sales = make_sales().query("market == 'town' and north == 3 and east == 3")
    series, lone = (
        built.series("squares", corner(*at)) for at in [(3, 3), (7, make_sales().east[0])]
    )

    assert series.observations.tolist() == np.bincount(sales.quarter, minlength=16).tolist()
    assert series.index[series.index_value.isna()].tolist() == LABELS[8:12]
    assert lone.index_value.notna().sum() == 16
    assert built.series("squares", "city=column 1").status.iloc[-1] == "ok"


def test_a_squares_place_is_its_middle_and_its_outline(built):
    query = "select latitude, longitude, outline from index_places where series_key = ?"
    [(latitude, longitude, outline)] = built.rows(query, f"squares/{corner(2, 5)}")
    ring = [(5, 2), (6, 2), (6, 3), (5, 3), (5, 2)]

    assert (latitude, longitude) == pytest.approx((2.5 * SIDE, 5.5 * SIDE))
    assert np.array(json.loads(outline)["coordinates"][0][0]) == pytest.approx(
        SIDE * np.array(ring), abs=1e-5
    )


def test_frozen_zones_stay_and_no_zone_is_announced_but_for_its_suspension(releases):
    first, built = releases
    old = first.query("index_id == 'frozen' and is_final").set_index(["segment", "period"])
    new = built.frame("from index_values where index_id = 'frozen'").set_index(old.index.names)
    told = built.frame(
        "from announcements inner join index_series using (series_key) where is_zone"
    )

    assert len(old) > 300
    assert new.index_value[old.index].tolist() == old.index_value.tolist()
    assert set(told.kind) <= {"suspended", "large_revision"}
    assert told.groupby(["index_id", "kind", "as_of"]).size().max() == 1


def test_a_holding_finds_its_zone_by_its_coordinates_or_its_column(built):
    found = built.frame("from revaluations").set_index("property_id")
    warnings = pd.read_parquet(built.output_dir / "current" / "warnings.parquet")
    told = warnings.message[warnings.gate == "holdings_find_their_series"].tolist()

    assert found.segment.to_dict() == {
        **{"east": corner(2, 6), "west": "tract=zone 21", "empty": "all", "empty too": "all"}
    }
    for name, east in (("east", 5), ("west", 0)):
        assert found.ci_low[name] < 1000 * np.exp(truth(east, 15)) < found.ci_high[name]
    series = built.series("squares", corner(2, 6)).iloc[-1]
    assert found.ci_high["east"] == pytest.approx(10 * series.ci_high, rel=1e-3)
    assert len(told) == 1
    assert "2 holdings" in told[0]


def test_the_public_has_a_thin_zones_values_and_none_of_its_prices(built):
    def public(table):
        rows = pd.read_parquet(built.output_dir / "current" / "public" / f"{table}.parquet")
        return rows[rows.segment.str.endswith("=lone")].set_index("index_id")

    values, volumes, places = map(public, ("index_values", "sales_volumes", "index_places"))

    assert values.index_value["frozen"].notna().all()
    assert values.average_price.isna().all()
    assert volumes[["sales_value", "mean_price", "median_price"]].isna().all(axis=None)
    assert places.latitude.isna().all()
    # With no number to explain prices, the path would tell of them.
    assert values.index_value["bare"].isna().all()
    assert "unplaced" not in values.index


def test_the_report_the_workbook_and_the_plot_show_the_zones(built):
    current, east = built.output_dir / "current", built.series("squares", corner(2, 6)).iloc[-1]
    page, label = (current / "report.html").read_text("utf-8"), corner(2, 6).removeprefix("grid=")
    sheet = pd.read_excel(current / "indices.xlsx", "squares zones", index_col=0, engine="openpyxl")
    dots = load(built.output_dir).plot("squares", kind="map").data[-1]

    assert f"<title>{label}: +{east.index_value - 100:.1f}% (" in page
    # These have a centre, and no outline.
    assert "<title>zone 26: " in page
    assert sheet.loc[label, LABELS[-1]] == pytest.approx(east.index_value)
    assert dots.marker.color[dots.text.index(label)] == east.index_value
    with pytest.raises(InputError, match="no zone has a centre"):
        load(built.output_dir).plot("unplaced", kind="map")


def test_volumes_are_exact_for_the_busy_headline_and_for_quiet_zones(built):
    sales = make_sales().query("market == 'town'")
    sales["period"] = sales.date.dt.to_period("Q").dt.strftime("%Y-Q%q")
    both = pd.concat([sales.assign(segment=one) for one in ("all", "community=" + sales.community)])
    expected = both.groupby(["segment", "period"]).price.agg(["size", "sum", "mean", "median"])
    found = built.frame(
        "select sales, sales_value, mean_price, median_price from sales_volumes "
        "where index_id = 'bare' and sales > 0 order by segment, period"
    )

    assert found.to_numpy() == pytest.approx(expected.to_numpy(), rel=1e-12)
