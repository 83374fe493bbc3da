"""The shipped Nigerian indices, on the synthetic sample."""

import pytest

from property_indices.synthetic import nigeria
from property_indices.synthetic.paths import planted_path

IDS = ["nigeria_sale", "nigeria_rent"]


@pytest.mark.parametrize("index_id", IDS)
def test_every_segment_recovers_the_planted_path(sample_build, index_id):
    rows = sample_build.rows(
        "select segment, period, index_value from index_values "
        "where index_id = ? and index_value is not null",
        index_id,
    )

    # The nation, 3 regions, 4 sectors, and 3 x 4 of both.
    assert len({segment for segment, _, _ in rows}) == 20
    for segment, period, value in rows:
        planted = planted_path(index_id, period, window=3)
        assert value == pytest.approx(planted, rel=0.005 if segment == "all" else 0.03)


@pytest.mark.parametrize("parts", ["region=[^|]*", "category=.*"])
def test_the_national_change_lies_between_those_of_its_parts(sample_build, parts):
    rows = sample_build.rows(
        """
        select min(part.change_pct), any_value(whole.change_pct), max(part.change_pct)
        from index_values as whole
        inner join index_values as part using (index_id, period)
        where index_id like 'nigeria%' and whole.segment = 'all' and period > '2010-01'
            and regexp_full_match(part.segment, ?)
        group by index_id, period
        """,
        parts,
    )

    assert len(rows) == 2 * 23
    assert all(low <= national <= high for low, national, high in rows)


def test_the_planted_thin_cell_is_listed(sample_build):
    rows = sample_build.rows(
        "select city, category, period from thin_cells where index_id like 'nigeria%' order by 3"
    )

    assert rows == [(*nigeria.THIN_CELL, month) for month in nigeria.THIN_MONTHS]


def test_planted_late_reports_and_extreme_prices_are_left_out(sample_build):
    reasons = sample_build.rows(
        """
        select reason from observation_audit inner join records using (file, line)
        where index_id = 'nigeria_' || deal and file = 'nigeria/synthetic_special_cases.csv'
        order by line
        """
    )

    assert reasons.count(("late",)) == nigeria.LATE_REPORTS
    assert reasons[-nigeria.EXTREME_PRICES :] == [("outlier",)] * nigeria.EXTREME_PRICES


def test_a_deal_that_two_brokers_spell_differently_counts_once(sample_build):
    rows = sample_build.rows(
        """
        select source, record_id, detail
        from observation_audit inner join records using (file, line, record_id)
        where index_id = 'nigeria_' || deal and market = 'nigeria' and reason = 'duplicate'
        """
    )

    assert [source for source, _, _ in rows] == ["Broker D"] * nigeria.REPORTED_TWICE
    for _, record_id, detail in rows:
        # The first report has the serial number before the second's.
        assert f"SYN-{int(record_id.removeprefix('SYN-')) - 1}" in detail
