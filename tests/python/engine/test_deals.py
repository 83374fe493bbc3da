"""Rows that are not one deal each, and variables that mislead, in whole builds."""

import math
import random

import pytest

from builds import build, write_config, write_csv
from cli.commands import invoke

LEVELS = {"2023-01-15": 1.0, "2023-04-15": 1.1, "2023-07-15": 1.2, "2023-10-15": 1.3}


def market():
    draw = random.Random(1)
    for day, level in LEVELS.items():
        for at in range(60):
            price = round(level * (50 + at) * 1000 * draw.lognormvariate(0, 0.1))
            yield {
                **{"record_id": f"{day}/{at}", "date": day, "price": price, "area_sqm": 50 + at},
                **{"category": "flat" if at < 12 else "house", "region": "North", "state": "A"},
                "fee": round(price * draw.uniform(0.015, 0.03)),
                "band": "high" if price > 90_000 else "low",
                "door": "" if at < 6 else draw.randint(1, 99),
            }


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    work = tmp_path_factory.mktemp("deals")
    folder, sales = work / "input", list(market())
    block = [sales[-1] | {"record_id": f"B{at}", "price": 9000, "fee": 200} for at in range(10)]
    deed = [sales[0] | {"record_id": "D", "area_sqm": area} for area in (1, 2)]
    stated = {"source": "registry", "reported_date": "2023-11-01"}
    write_csv(folder / "base.csv", [row | stated for row in (*sales, *block, *deed)])
    changes = [
        sales[0] | {"state": "C", "price": 50_001},
        {"record_id": sales[1]["record_id"], "state": "D", "price": "gone"},
        {"record_id": "never sold", "state": "D"},
    ]
    write_csv(folder / "update.csv", changes)
    write_csv(
        folder / "reference" / "tax.csv",
        [{"category": "flat", "tax": 1}, {"category": "house", "tax": 0}],
    )
    correction = {"record_id": sales[2]["record_id"], "column": "price", "value": 60_000}
    write_csv(folder / "reference" / "corrections.csv", [correction | {"source": "Registry"}])
    hedonic = {"method": "hedonic", "formula": "time_dummy", "numeric": ["ln(area_sqm)"]}
    without_bulk = hedonic | {"bulk": {"same": ["date", "price", "region"], "min_rows": 10}}
    write_config(
        folder,
        sources=[{"files": "*.csv", "columns": {"record_status": "state"}}],
        joins=[{"file": "reference/tax.csv", "keys": "category"}],
        derive={"price": "price + tax", "ratio": "100 / (area_sqm - 60)"},
        indices=[
            without_bulk | {"id": "sound"},
            without_bulk | {"id": "with_fee", "numeric": ["ln(area_sqm)", "ln(fee)", "ratio"]},
            without_bulk | {"id": "with_band", "categorical": ["band"]},
            without_bulk | {"id": "with_door", "numeric": ["ln(area_sqm)", "door"]},
        ],
    )
    return build(work, publish=True, as_of="2024-01-31")


def test_updates_deeds_and_bulk_sales_each_have_their_reason(built):
    counts = built.rows(
        "select reason, sum(record_count) from audit_summary where index_id = 'sound' group by 1"
    )

    assert dict(counts) == {None: 239, "duplicate": 1, "withdrawn": 3, "multi_property": 12}
    for value, level in zip(built.series("sound").index_value, LEVELS.values(), strict=True):
        assert math.log(value / 100 / level) == pytest.approx(0, abs=0.05)


def test_derive_follows_a_correction_and_the_audit_says_where_it_fails(built):
    prices = (
        "select price from records where exclusion is null and area_sqm < 53 and month(date) = 1"
    )
    details = "select distinct reason, detail from observation_audit where index_id = 'with_fee'"

    assert sorted(built.rows(prices)) == [(50_002,), (60_001,)]
    assert ("incomplete", "lacks a usable ratio; ratio is unknown, as 100 / 0 has no value") in (
        built.rows(details)
    )
    assert built.rows("select matched_share from input_files where layout = 'join'") == [
        (253 / 255,)
    ]


def test_each_misleading_index_is_warned_of_and_no_other(built):
    path = built.output_dir / "current" / "warnings.parquet"
    warnings = [message for message, *_ in built.rows("from read_parquet(?)", str(path))]

    def warned(words):
        return [message.split(":")[0] for message in warnings if words in message]

    assert warned("ln(fee) follows the price") == ["Index with_fee"]
    assert sorted(warned("flattens the index")) == ["Index with_band", "Index with_fee"]
    assert warned("of category=flat (49%) are left out because they lack door") == [
        "Index with_door"
    ]
    assert warned("another date or price") == []
    assert warned("1 deletion matches no record: never sold on line 4") == ["update.csv"]
    assert warned("1 change matches") == []


def test_explain_shows_what_was_derived_and_the_release_keeps_the_joins_table(built):
    said = invoke("explain", "sound", "--record", "base.csv:5", "--output", built.output_dir).output

    assert "price + tax" in said
    assert "reference/tax.csv" in said
    assert list(built.output_dir.glob("releases/*/input/reference/tax.csv*"))
