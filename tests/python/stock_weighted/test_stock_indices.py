"""Hand-worked stock-weighted indices. Each case is a market of its own in one build."""

from math import exp, log, sqrt
from random import Random
from statistics import fmean

import pytest
from pytest import approx

from builds import build, build_only, textbook, write_config, write_csv

# For each market and city: the prices per sq ft of its office deals in January, February, ...
PRICES = {
    "hand": {"A": [[90, 110], [130], [150, 170], [200]], "B": [[50], [50], [80], [110]]},
    "restock": {"C": [[100], [110], [121]], "D": [[200], [200], [200]]},
    "flat": {
        "E": [[100], [100], [100], [100], [100]],
        "F": [[900], [900], [], [900], []],
        "G": [[], [], [30], [30], [30]],
    },
    "thin": {
        "H": [[100, 100], [110, 110], [130], [150, 150]],
        "I": [[200, 200], [200, 200], [220, 220], [220, 220]],
        "J": [[50, 50], [50, 50], [100, 100], [100, 100]],
    },
    "gap": {"K": [[100], [], [], [120]], "L": [[], [], [500], [900]]},
    "orphan": {"M": [[100], [], []], "N": [[], [10], [11]]},
    "overlap": {"O": [[90, 110], [90, 110], [90, 110], [90, 110]]},
    "unstocked": {"P": [[100], [110]], "Nowhere": [[5], [50]], "": [[7], [7]]},
}
STOCK = {"A": 1000, "B": 4000, "H": 100, "I": 100, "J": 100}
REGIONS = {"B": "South", "J": "South"}
NOISY_CITIES = 300
COMMON = {"method": "stock_weighted", "frequency": "monthly", "window": 1, "min_observations": 1}
THIN = {"where": {"market": "thin"}, "min_observations": 2, "by": ["city"]}
INDICES = {
    **{market: {} for market in ("restock", "flat", "gap", "unstocked")},
    "hand": {"window": 3, "by": ["region"], "validation_size": 3},
    "reseeded": {"where": {"market": "hand"}, "validation_size": 3, "validation_seed": 1},
    "started": {"where": {"market": "hand"}, "window": 3, "start": "2020-03"},
    "suspended": {"where": {"market": "flat"}},
    "orphan": {"base": "2020-02"},
    "overlap": {"window": 2, "base": "2020-03"},
    "noisy": {"window": 3, "base": "2020-03", "by": ["city"]},
    **{name: THIN | {"when_thin": name} for name in ("suppress", "carry", "widen", "combine")},
    "pooled": THIN | {"when_thin": "combine", "pool_by": ["category"]},
    "alone": THIN | {"when_thin": ["combine", "widen", "carry"], "pool_by": ["city"]},
    "narrow": THIN | {"when_thin": ["widen", "carry"], "max_window": 1},
}


def deal(market, city, month, per_sqft, area=1000, **more):
    place = {"market": market, "city": city, "category": "office"}
    return (
        place | {"date": f"2020-{month:02}-15", "price": per_sqft * area, "area_sqft": area} | more
    )


def lagos(record_id, month=1, per_sqft=1000, subtype="flat", **more):
    named = {"record_id": record_id, "subtype": subtype, "category": ""}
    return deal("nigeria", "Lagos", month, per_sqft, **named, **more)


def deals():
    for market, cities in PRICES.items():
        for city, months in cities.items():
            for month, prices in enumerate(months, start=1):
                # Areas differ, so that a mean of ratios differs from a ratio of sums.
                yield from (deal(market, city, month, price, 500 + price) for price in prices)
    random = Random(1)
    for city in range(NOISY_CITIES):
        for month in range(1, 7):
            for _ in range(8):
                yield deal("noisy", f"Z{city}", month, 100 * exp(random.gauss(0, 0.2)))
    for month in (1, 2):
        yield from (lagos(f"{month}-{n}", month, 1000 * month) for n in range(5))
    yield lagos("misplaced", region="North")
    yield lagos("last day", reported_date="2020-04-30")
    yield lagos("listing", evidence="listing")
    yield lagos("deed", evidence="title_deed")
    yield lagos("small shed", subtype="Warehousing", area=20_000)
    yield lagos("large shed", subtype="Warehousing", area=20_001)
    yield lagos("plain shed", subtype="", area=20_000) | {"category": "Warehouse"}
    yield lagos("small plant", subtype="Manufacturing", area=900)
    yield lagos("token", per_sqft=0.001, currency="NGN")
    yield lagos("slip", subtype="Manufacturing", per_sqft=10_000)


def write_input(folder):
    cities = [city for market in PRICES.values() for city in market if city not in ("Nowhere", "")]
    cities += [f"Z{city}" for city in range(NOISY_CITIES)]
    rows = [(REGIONS.get(c, "North"), c, "office", STOCK.get(c, 10), "2020-01-01") for c in cities]
    rows += [("North", "C", "Office", 30, "2020-02-02"), ("North", "e", "office", 20, "2020-02-01")]
    rows += [("West", "Lagos", kind, 10, "2025-01-01") for kind in ("apartment", "warehouse")]
    header = ("region", "city", "category", "area_sqft", "valid_from")
    write_csv(folder / "reference/stock.csv", [dict(zip(header, r, strict=True)) for r in rows])
    pause = {"index_id": "suspended", "from": "2020-02", "to": "2020-03", "reason": "Floods"}
    write_csv(folder / "reference/suspensions.csv", [pause])
    indices = [
        {"id": name, "where": {"market": name}} | COMMON | keys for name, keys in INDICES.items()
    ]
    write_config(folder, indices=textbook(indices), include=["nigeria"])


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    work = tmp_path_factory.mktemp("stock")
    write_input(work / "input")
    write_csv(work / "input/deals.csv", list(deals()))
    return build(work)


def column(built, index_id, name="index_value", segment="all", table="index_values"):
    query = f"select {name} from {table} where index_id = ? and segment = ? order by period"
    return [value for (value,) in built.rows(query, index_id, segment)]


def test_the_index_is_pooled_mean_prices_times_stock_over_a_divisor(built):
    # A: 200/2, 330/3, 650/5, 650/4. B: 50, 100/2, 180/3, 240/3. Stocks are 1,000 and 4,000.
    values = [100_000 + 200_000, 110_000 + 200_000, 130_000 + 240_000, 162_500 + 320_000]

    assert column(built, "hand", "market_value", table="stock_divisors") == approx(values)
    assert column(built, "hand", "divisor", table="stock_divisors") == approx([3000] * 4)
    assert column(built, "hand") == approx([value / 3000 for value in values])
    assert column(built, "hand", "level") == approx([value / 5000 for value in values])
    assert column(built, "hand", "observations") == [3, 5, 8, 7]


def test_records_before_the_start_only_fill_the_window(built):
    assert column(built, "started") == approx([100, 100 * 482_500 / 370_000])


def test_regions_come_from_the_stock_table(built):
    assert column(built, "hand", segment="region=South") == approx([100, 100, 120, 160])
    assert built.rows("select region from index_series where index_id = 'hand' order by 1") == [
        ("North",),
        ("South",),
        (None,),
    ]
    assert built.rows("select distinct region from records where city = 'Lagos'") == [("West",)]
    assert "Records put Lagos in North, but reference/stock.csv puts it in West" in built.log


def test_new_stock_resets_the_divisor_from_the_next_period_that_starts(built):
    # C's stock goes from 10 to 30 on 2 February, so March is the first to use it.
    february = 100 * (1100 + 2000) / (1000 + 2000)
    march = february * (121 * 30 + 2000) / (110 * 30 + 2000)

    assert column(built, "restock") == approx([100, february, march])
    assert column(built, "restock", "divisor", table="stock_divisors") == approx(
        [30, 30, 5300 / february]
    )


def test_flat_prices_stay_100_when_stock_doubles_and_cells_come_and_go(built):
    assert column(built, "flat") == approx([100] * 5, abs=1e-9)
    assert column(built, "flat", "reset_reason", table="stock_divisors") == [
        None,
        "stock updated",
        "cell entered, cell left",
        "cell entered",
        "cell left",
    ]


def test_a_period_with_no_common_cell_is_suppressed_and_the_next_links_past_it(built):
    assert column(built, "gap") == approx([100, None, None, 120])
    assert "No priced cell links it" in column(built, "gap", "note")[2]


def test_a_cell_priced_once_does_not_cut_off_the_base(built):
    assert column(built, "orphan") == approx([None, 100, 110])


def test_the_chain_passes_over_a_suspension(built):
    assert column(built, "suspended") == approx([100, None, None, 100, 100])
    assert column(built, "suspended", "reset_reason", table="stock_divisors")[1] == (
        "stock updated, cell entered"
    )


# H is thin in March. Stocks are equal, so sums of prices do: 350 in January, 360 in February.
@pytest.mark.parametrize(
    ("index_id", "status", "price"),
    [
        ("carry", "carried", 110),
        ("widen", "widened", (110 + 110 + 130) / 3),
        ("combine", "combined", 110 * 220 / 200),
        ("pooled", "combined", 110 * (220 + 100) / (200 + 50)),
        ("alone", "widened", (110 + 110 + 130) / 3),
        ("narrow", "carried", 110),
    ],
)
def test_a_remedy_prices_the_thin_cell_and_shows(built, index_id, status, price):
    assert column(built, index_id) == approx(
        [100 * total / 350 for total in (350, 360, price + 320, 470)]
    )
    assert column(built, index_id, segment="city=H") == approx([100, 110, price, 150])
    assert column(built, index_id, "status") == ["ok", "ok", status, "ok"]
    assert column(built, index_id, "status", "city=I") == ["ok"] * 4
    assert built.rows(
        "select city, period, observations, status from thin_cells where index_id = ?", index_id
    ) == [("H", "2020-03", 1, status)]


def test_a_thin_cell_with_no_remedy_leaves_with_a_note(built):
    march = 100 * 360 / 350 * 320 / 250

    assert column(built, "suppress") == approx([100, 100 * 360 / 350, march, march])
    assert column(built, "suppress", "note")[2] == "Thin, and left out: H office."
    assert column(built, "suppress", segment="city=H") == approx([100, 110, None, 150])


def test_records_without_stock_are_audited_and_warned_of(built):
    assert column(built, "unstocked") == approx([100, 110])
    assert "Nowhere office has deals and no stock" in built.log
    assert built.rows(
        "select reason, record_count from audit_summary "
        "where index_id = 'unstocked' and detail like '%city%' order by 1"
    ) == [("incomplete", 2), ("out_of_scope", 2)]


def test_every_value_is_its_market_value_over_its_divisor(built):
    values = built.frame(
        "select index_values.index_value, market_value / divisor as quotient from index_values "
        "left join stock_divisors using (index_id, segment, period) where status != 'suppressed'"
    )

    assert list(values.quotient) == approx(list(values.index_value), rel=1e-12)


def test_contributions_split_the_log_change_among_the_cells(built):
    rows = built.rows(
        "select unnest(factors), unnest(log_changes) from main_work.int_stock_weighted_estimates "
        "inner join main_input.indices using (index_key) "
        "where index_id = 'hand' and segment = 'all' and period_no = 2020 * 12 + 2 order by 1"
    )

    # March adds 20,000 in A and 40,000 in B to 310,000.
    change = log(370 / 310)
    assert rows == [
        ("city=A|category=office", approx(change / 3)),
        ("city=B|category=office", approx(change * 2 / 3)),
    ]


def test_records_in_both_windows_cancel_out_of_the_standard_error(built):
    # February's window and April's each share a month with March's. That leaves 4 records, each
    # weighing 1/4, with the relative variance (4 * 10² / 3) / 100².
    error = sqrt(4 * (400 / 3 / 100**2) / 4**2)

    assert column(built, "overlap", "standard_error")[1:] == approx([error, 0, error])


def test_a_made_up_price_has_no_standard_error(built):
    assert column(built, "carry", "standard_error")[2] is None


@pytest.mark.parametrize("period", ["2020-01", "2020-04", "2020-06"])
def test_standard_errors_match_the_spread_of_indices_whose_truth_is_flat(built, period):
    rows = built.rows(
        "select ln(index_value / 100), standard_error from index_values "
        "where index_id = 'noisy' and segment != 'all' and period = ?",
        period,
    )

    spread = sqrt(fmean(error**2 for error, _ in rows))
    # Three standard errors of a spread measured on 300 cities are 12%.
    assert sqrt(fmean(claimed**2 for _, claimed in rows)) == approx(spread, rel=0.12)


def test_nigeria_takes_closed_deals_above_the_size_floors(built):
    reasons = built.rows(
        "select record_id, reason from observation_audit "
        "where index_id = 'nigeria_sale' and record_id not like '%-%'"
    )

    assert dict(reasons) == {
        **dict.fromkeys(["misplaced", "last day", "large shed", "small plant"]),
        **dict.fromkeys(["listing", "deed"], "out_of_scope"),
        **dict.fromkeys(["small shed", "plain shed", "token"], "outside_limits"),
        "slip": "outlier",
    }
    # February pools 7 flats at 1,000 with 5 at 2,000.
    assert column(built, "nigeria_sale") == approx([100, 100 * 17 / 12])


def test_an_extreme_price_does_not_count_in_its_cell(built):
    assert built.rows(
        "select observations from stock_cells "
        "where index_id = 'nigeria_sale' and category = 'warehouse' and period = '2020-01'"
    ) == [(2,)]


def test_validation_samples_are_used_records_at_three_levels(built):
    rows = built.rows(
        """
        select segment, count(distinct line), count(reason), string_agg(distinct region)
        from validation_samples inner join observation_audit using (index_id, file, line)
        where index_id = 'hand' group by segment order by segment
        """
    )
    drawn = "select line from validation_samples where index_id = ? order by segment, draw_no"

    assert [row[:3] for row in rows] == [
        (segment, 3, 0) for segment in ("all", "category=office", "region=North", "region=South")
    ]
    assert [row[3] for row in rows[2:]] == ["North", "South"]
    assert built.rows(drawn, "hand") != built.rows(drawn, "reseeded")


def test_late_records_and_the_order_of_rows_and_files_change_nothing(built, tmp_path):
    rows = [*deals(), *(lagos(f"late {n}", 1, 1500, reported_date="2020-05-01") for n in range(30))]
    Random(2).shuffle(rows)
    write_input(tmp_path / "input")
    write_csv(tmp_path / "input/z.csv", rows[::2])
    write_csv(tmp_path / "input/more/a.csv", rows[1::2])
    tables = ("index_values", "stock_divisors", "stock_cells")

    again = build_only(tmp_path, *tables, "validation_samples")

    for table in tables:
        query = f"select * from {table} order by all"
        assert again.rows(query) == built.rows(query)
    query = "select * exclude (file, line) from validation_samples order by all"
    assert again.rows(query) == built.rows(query)
