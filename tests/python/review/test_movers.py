"""Each index has a twin that is built without a planted fault, whose value the review must give."""

import re

import duckdb
import pytest
from click.testing import CliRunner

from builds import build, write_config, write_csv
from property_indices.cli import main
from property_indices.engine.review import records
from property_indices.engine.review.periods import review
from property_indices.engine.warehouse import DuckDBRows
from review import market
from review.market import BULK_PERIOD, LAST

pytestmark = pytest.mark.slow

HEDONIC = {"method": "hedonic", "numeric": ["ln(area_sqm)", "age"], "categorical": ["community"]}
MEDIAN, PAIRS = {"method": "median", "per": "sqm"}, {"method": "repeat_sales"}
STRATA = {"aggregate": {"strata": ["region"]}}
TRIM = {"trim": {"columns": ["price_per_sqm"], "percentiles": [5, 95], "within": ["period"]}}
ROLLING = HEDONIC | {"formula": "rolling_time_dummy", "window": 4, "splice": "mean"}
# The fault, the keys, and how near the value without it must be. 1e-6 is a claim to be exact.
CASES = {
    "fisher": ("dear", HEDONIC, 1e-6),
    "screened": ("dear", HEDONIC | {"screen": True}, 0.5),
    "trimmed": ("dear", HEDONIC | TRIM, 1e-6),
    "places": ("dear", HEDONIC | {"categorical": [], "places": ["street", "community"]}, 1e-6),
    "pooled": ("dear", HEDONIC | {"formula": "time_dummy", "base": 2020}, 1e-6),
    "geks": ("dear", HEDONIC | {"formula": "geks"}, 1e-6),
    "huber": ("dear", HEDONIC | {"estimator": "huber"}, 0.5),
    "weighted": ("dear", HEDONIC | STRATA, 1e-6),
    "median": ("dear", MEDIAN | {"window": 2, "strata": ["region"]}, 1e-6),
    "mean": ("dear", MEDIAN | {"statistic": "mean"} | STRATA, 1e-6),
    "pairs": ("dear", PAIRS, 1e-6),
    "weighted_pairs": ("dear", PAIRS | {"formula": "arithmetic"} | STRATA, 1e-6),
    "chained": ("bulk", HEDONIC | {"chained": True, "base": "2020-Q3"}, 1e-6),
    "rolling": ("bulk", ROLLING | STRATA | {"base": 2020}, 0.5),
    "early_pairs": ("bulk", PAIRS | {"formula": "bmn"}, 1e-6),
    "wild": ("age", HEDONIC, 1e-6),
}
FAULTS = {
    "dear": (LAST, "source", "Elm Agency"),
    "bulk": (BULK_PERIOD, "date_and_price", "9,080 on 2019-12-20"),
    "age": ("2019-Q1", "record", "4-0, "),
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    work, indices = tmp_path_factory.mktemp("review"), []
    for name, (fault, keys, _) in CASES.items():
        for suffix, faults in (("", [fault, "none"]), ("_without", ["none"])):
            indices.append(
                {"id": name + suffix, "screen": False, "where": {"fault": faults}} | keys
            )
    indices.append({"id": "default", "where": {"fault": ["bulk", "none"]}} | HEDONIC)
    write_csv(work / "input" / "sales.csv", market.sales())
    write_config(work / "input", synthetic=True, indices=indices)
    return build(work, as_of="2021-02-01")


def reviewed(built, index_id, period):
    with duckdb.connect(built.output_dir / "indices.duckdb", read_only=True) as connection:
        relations = dict(connection.sql("from main_work.int_review_tables").fetchall())
        tables = records.Tables(DuckDBRows(connection), relations)
        [found] = review(tables, index_id, period).to_pylist()
    return found


@pytest.mark.parametrize("name", CASES)
def test_a_planted_fault_comes_first_with_the_value_of_a_build_without_it(built, name):
    fault, _, tolerance = CASES[name]
    period, kind, label = FAULTS[fault]

    first = reviewed(built, name, period)["movers"][0]

    assert (first["kind"], first["label"][: len(label)]) == (kind, label)
    assert first["is_beyond_chance"]
    without = built.series(f"{name}_without").index_value[period]
    assert first["value_without"] == pytest.approx(without, abs=tolerance)
    assert abs(built.series(name).index_value[period] - without) > 1


def test_the_mart_has_ten_movers_for_the_latest_period_and_for_each_jump(built):
    query = (
        "select period, list(rank order by rank) from index_movers where index_id = ? group by 1"
    )

    expected = {period: list(range(1, 11)) for period in (BULK_PERIOD, "2020-Q1", LAST)}
    assert dict(built.rows(query, "early_pairs")) == expected
    assert built.rows(
        "select records, label from index_movers where index_id = 'fisher' and rank = 1"
    ) == [(market.DEAR_SIZE, "Elm Agency")]


def test_a_clean_period_seldom_has_a_mover_beyond_chance(built):
    query = "select avg(is_beyond_chance::int) from index_movers where index_id like '%without'"

    assert built.rows(query)[0][0] < 0.05


def test_a_jump_and_its_rebound_both_name_the_bulk_sale(built):
    query = "select period, message from read_parquet(?) where index_id = 'chained' and gate = ?"
    path = str(built.output_dir / "current" / "warnings.parquet")

    found = dict(built.rows(query, path, "headlines_do_not_jump"))

    assert found.keys() == {BULK_PERIOD, "2020-Q1"}
    for message in found.values():
        assert "mover of 2019-Q4 is the date and price 9,080 on 2019-12-20 (30 records)" in message


def test_what_the_screen_left_out_stands_beside_the_usual(built):
    found = reviewed(built, "default", BULK_PERIOD)

    assert found["left_out"][0]["reason"] == "multi_property"
    assert sum(row["records"] for row in found["left_out"]) == market.BULK_SIZE
    assert {row["usual"] for row in found["left_out"]} == {0}
    assert found["volumes"][-1] == {"period": BULK_PERIOD, "used": 210, "left_out": 30}
    assert not any("9,080" in one["label"] for one in found["movers"])


def test_the_mix_and_the_residuals_show_the_dear_source(built):
    found = reviewed(built, "fisher", LAST)

    assert found["mix"][0] == {"field": "source", "value": "Elm Agency", "share": 0.15, "usual": 0}
    *earlier, last = (row["p98"] for row in found["residuals"] if row["by"] == "period")
    # Prices scatter by 0.1, and the planted ones are 0.34 higher.
    assert max(earlier) < 0.28 and last > 0.34
    assert {row["by"] for row in found["residuals"]} == {"period", "fitted price", "place"}


def test_a_period_too_large_to_read_is_sampled(built, monkeypatch):
    monkeypatch.setattr(records, "MOST_REVIEWED", 160)
    monkeypatch.setattr(records, "MOST_COMPARED", 80)

    found = reviewed(built, "fisher", LAST)

    assert found["is_sampled"]
    assert found["movers"][0]["label"] == "Elm Agency"
    assert found["movers"][0]["records"] == pytest.approx(market.DEAR_SIZE, rel=0.35)


def test_explain_reviews_a_period_that_the_build_did_not(built):
    assert not built.rows("from index_movers where index_id = 'wild' and period = '2019-Q1'")

    said = CliRunner().invoke(
        main, ["explain", "wild", "2019-Q1", "--output", str(built.output_dir)]
    )

    without = built.series("wild_without").index_value["2019-Q1"]
    assert re.search(rf"1  record +4-0, .* {without:.2f}  yes", said.output), said.output
    assert "Volume and mix" in said.output and "by fitted price" in said.output


def test_the_private_report_has_it_and_nothing_public_does(built):
    current = built.output_dir / "current"

    assert "Elm Agency" in (current / "index_movers.csv").read_text("utf-8")
    report = (current / "report.html").read_text("utf-8")
    assert "its first mover is <bdi>Elm Agency</bdi>" in report
    assert f"<bdi>{built.series('fisher_without').index_value[LAST]:.2f}</bdi>" in report
    assert not list((current / "public").glob("*mover*"))
    for path in (current / "public").glob("*.*"):
        assert b"Elm Agency" not in path.read_bytes(), path.name
        assert b"9,080 on" not in path.read_bytes(), path.name
