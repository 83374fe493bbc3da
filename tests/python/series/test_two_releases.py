"""Bases, part periods, lone values, lost strata and revaluations, in two synthetic releases."""

from datetime import date, timedelta

import pytest

from builds import build, load, write_config, write_csv
from property_indices.definitions.catalogue import parse_definition
from property_indices.engine.series import Plan

pytestmark = pytest.mark.slow

FIRST = 2022 * 4


def sales(market, counts, *, growth=0.02, noise=0.01, days=88, last_days=None, **columns):
    """`counts` is by quarter from 2022-Q1. Each quarter's mean price is exactly on the trend."""
    rows = []
    for at, count in enumerate(counts):
        start = date(2022 + at // 4, at % 4 * 3 + 1, 1)
        span = last_days if last_days is not None and at == len(counts) - 1 else days
        for no in range(count):
            swing = noise * (-1) ** no if no < count - count % 2 else 0
            rows.append(
                {
                    "market": market,
                    "date": start + timedelta(span * (no + 1) // count),
                    "price": 1000 * (1 + growth) ** at * (1 + swing),
                    **columns,
                }
            )
    return rows


def by_month(rows, since=date.min):
    return [
        row | {"date": row["date"].replace(day=1)} if row["date"] >= since else row for row in rows
    ]


def index(name, market=None, **keys):
    mean = {"method": "median", "statistic": "mean", "per": "property", "screen": False}
    return {"id": name, "where": {"market": market or name}, "min_observations": 1, **mean, **keys}


def records(*, is_later):
    more = [40] * is_later
    start = [40 if is_later else 4, 40, 40, 40, 40, 40]
    west = "West End" if is_later else "west"
    return [
        *sales("filled", start, region="a"),
        *sales("whole", [40] * 6),
        *sales("cut", [40] * 6, last_days=45),
        *sales("stray", [40] * 5, last_days=45),
        *sales("stray", [0] * 5 + [1]),
        *sales("few", [40] * 5 + [19]),
        *sales("season", [40, 10, 40, 40, 40, 10]),
        *by_month(sales("months", [40] * 6)),
        *by_month(sales("switched", [40] * 6), date(2023, 4, 1)),
        *sales("one_day", [4] * 4 + [60, 20], last_days=0),
        *sales("lone", [40] * (6 + is_later), region="a"),
        *sales("lone", [0, 0, 0, 0, 2, 40, *more], region="b"),
        *sales("lone", [0, 2, 40, 2, 2, 2], region="c"),
        *sales("thin", [6] * 5 + [12]),
        *sales("thin", [6]),
        *sales("renamed", [60] * 6 + [60] * is_later, growth=0, region="east"),
        *sales("renamed", [40] * 6 + more, growth=0, region=west),
        *sales("late", [40] * 6, region="east"),
        *sales("late", [2, 40, 40, 40, 40, 40], region="west"),
        *sales("loans", [400] * 5 + [100], region="calm"),
        *sales("loans", [40] * 5, growth=-0.1, region="falling"),
        *sales("loans", [2] * 5, growth=0.5, region="tiny"),
        *sales("noisy", [400] * 5, region="calm"),
        *sales("noisy", [10] * 5, growth=0.025, noise=0.1, region="rough"),
    ]


def write(folder, *, is_later):
    write_csv(folder / "sales.csv", records(is_later=is_later))
    strata = {"aggregate": {"strata": "region"}, "min_observations": 3}
    parts = ("whole", "cut", "stray", "few", "season", "months", "switched", "one_day")
    write_config(
        folder,
        indices=[
            index("filled"),
            index("filled_strata", "filled", **strata),
            index("first", "filled", base="first"),
            index("year", "filled", **({} if is_later else {"base": 2022})),
            index("moved", "whole", base="2021-Q1"),
            *map(index, parts),
            index("lone", by="region", min_observations=10, when_thin="carry", revisions="frozen"),
            index("thin", min_observations=10),
            index("renamed", **strata, revisions="frozen"),
            index("late", **strata),
            index("table", "late", aggregate={"strata": "region", "weights": "homes"}),
            index("loans", by="region"),
            index("modelled", "loans", by="region", min_observations=10, when_thin="model"),
            index("noisy", by="region"),
        ],
    )
    write_csv(
        folder / "reference" / "homes.csv",
        [{"region": name, "year": 2020, "weight": at} for at, name in enumerate(("west", "east"))],
    )
    loans = [("loans", "falling"), ("loans", "tiny"), ("noisy", "rough")]
    loans = [(*loan, "2022-02-01") for loan in loans] + [("loans", "calm", "2023-05-01")]
    write_csv(
        folder / "reference" / "holdings.csv",
        [
            {"property_id": region, "index_id": name, "date": day, "value": 100, "region": region}
            for name, region, day in loans
        ],
    )


@pytest.fixture(scope="module")
def releases(tmp_path_factory):
    work = tmp_path_factory.mktemp("series")
    write(work / "input", is_later=False)
    first = build(work, as_of="2023-07-15", publish=True)
    tables = {name: first.frame(f"from {name}") for name in ("index_values", "index_series")}
    write(work / "input", is_later=True)
    return tables, build(work, as_of="2023-10-15", publish=True)


@pytest.fixture
def built(releases):
    return releases[1]


@pytest.mark.parametrize(
    ("counts", "keys", "base"),
    [
        ([29, 30, 500, 500], {}, 1),
        ([4, 5, 10, 10, 10], {}, 1),
        ([2, 2, 2, 2, 2, 100, 100], {}, 5),
        ([1, 100, 100], {"base": "first"}, 0),
        ([1, 100, 100], {"method": "appraisal"}, 0),
    ],
)
def test_the_default_base_has_30_observations_or_half_of_a_typical_periods(counts, keys, base):
    plan = Plan(1, parse_definition({"id": "a", "method": "spar", **keys}, ""))

    assert plan.choose_base("all", dict(enumerate(counts, FIRST))) == FIRST + base


def test_a_released_base_is_kept_when_late_records_fill_an_earlier_period(releases):
    tables, built = releases
    expected = {"filled": "2022-Q2", "filled_strata": "2022-Q2", "first": "2022-Q1", "year": "2022"}

    for series in (tables["index_series"], built.frame("from index_series")):
        bases = series.query("segment == 'all'").set_index("index_id").base_period
        assert bases[list(expected)].to_dict() == expected
    assert built.series("filled").index_value["2022-Q1"] == pytest.approx(100 / 1.02)
    assert built.rows("from announcements where kind = 'methodology_change'") == []


def test_a_replay_takes_its_bases_from_the_release_alone(built, tmp_path):
    release = built.output_dir / "releases" / "2023-10-15"

    loaded = load(built.output_dir.parent / "input", output_dir=tmp_path, bases_from=release)

    query = "select period_no from kept_bases join indices using (index_key) where index_id = ?"
    assert loaded.execute(query, ["filled"]).fetchall() == [(FIRST + 1,)]


def test_a_stated_base_that_moved_is_a_warning(built):
    assert "Index moved: its base, 2021-Q1, has no value, so 2022-Q1 is 100" in built.log


def test_only_part_periods_are_provisional(built):
    found = built.rows(
        "select index_id, period, note from index_values where is_provisional and segment = 'all' "
        "and index_id not in ('loans', 'modelled')"
    )

    part, few = "Its records cover only part of it.", "It has under half the usual records."
    assert sorted(found) == [
        ("cut", "2023-Q2", part),
        ("few", "2023-Q2", few),
        ("one_day", "2023-Q2", part),
        ("stray", "2023-Q1", part),
        ("stray", "2023-Q2", few),
    ]


def test_a_lone_value_is_withheld_until_there_is_a_second_even_under_a_freeze(releases):
    tables, built = releases
    before = tables["index_values"].query("index_id == 'lone' and segment == 'region=b'")

    assert before.index_value.isna().all()
    assert built.series("lone", "region=b").index_value.dropna().to_dict() == pytest.approx(
        {"2023-Q2": 100, "2023-Q3": 102}
    )
    assert set(built.series("lone", "region=c").status) == {"suppressed"}


def test_a_thin_series_is_told_the_frequency_that_would_suit_it(built):
    advice = "With frequency: half_yearly, about 3 of 3 periods would have enough records."

    assert built.rows("select note from index_series where index_id = 'thin'") == [(advice,)]
    assert f"in 4 of 6 periods, most lately 2023-Q1. {advice}" in built.log


def test_a_renamed_stratum_keeps_its_released_share_and_is_imputed(built):
    query = "select stratum, share from index_weights where index_id = 'renamed' and year = 2023"
    series = built.series("renamed")

    assert dict(built.rows(query)) == pytest.approx({"region=east": 0.6, "region=west": 0.4})
    assert series.imputed_share["2023-Q2":].tolist() == pytest.approx([0, 0.4])
    assert series.quality["2023-Q2":].tolist() == ["good", "poor"]
    assert "can no longer follow, such as region=west" in built.log


def test_sales_in_strata_with_no_weight_show_unless_a_table_means_it(built):
    late = built.series("late").loc[["2022-Q3", "2023-Q1"]]

    assert late.imputed_share.tolist() == pytest.approx([0.5, 0])
    assert late.quality.tolist() == ["poor", "good"]
    assert set(built.series("table").imputed_share) == {0}
    assert "Index table: 2023 takes the weights of 2020, which are over two years old" in built.log


def test_a_modelled_series_runs_to_the_headlines_last_period(built):
    assert built.series("modelled", "region=falling").status["2023-Q2"] == "modelled"


def test_a_holding_follows_the_series_with_least_error_to_the_last_firm_period(built):
    loans = built.frame("from revaluations").set_index("property_id")

    assert loans.segment[:3].tolist() == ["region=falling", "all", "all"]
    assert loans.period.tolist() == ["2023-Q1"] * 3 + ["2023-Q2"]
    assert loans.estimated_value["falling"] == pytest.approx(100 * 0.9**4)
    assert built.series("noisy", "region=rough").quality["2023-Q1"] == "fair"
    assert loans.estimated_value["calm"] == 100
    assert loans.note["calm"].startswith("It keeps its own value")
