from random import Random

import pytest

from property_indices.engine.duplicates import Report, match_reports


def by_comparing_every_pair(reports):
    free, merged = list(reports), {}
    while free:
        kept = free.pop(0)
        for source in {report.source_no for report in free} - {kept.source_no}:
            gaps = {
                report: (
                    abs(report.day_no - kept.day_no) / 31,
                    50 * abs(report.price - kept.price) / max(report.price, kept.price),
                )
                for report in free
                if report.source_no == source
            }
            near = [report for report in gaps if max(gaps[report]) <= 1]
            if near:
                match = min(near, key=lambda report: sum(gaps[report]))
                merged[match] = kept
                free.remove(match)
    return merged


@pytest.mark.parametrize(("days", "spread"), [(1, 1), (5, 8), (90, 60), (400, 200)])
def test_the_grid_finds_what_comparing_every_pair_finds(days, spread):
    random = Random(days)
    reports = [
        Report(key, random.randrange(4), random.randrange(days), 1000 + random.randrange(spread))
        for key in range(400)
    ]

    expected = by_comparing_every_pair(reports)

    assert len(expected) > 100
    assert dict(match_reports(reports)) == expected
