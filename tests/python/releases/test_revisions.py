"""Freezes, vintages, revisions and announcements over three releases. See `release_story`."""

import math
from datetime import date

import pytest

from cli.commands import invoke
from release_story import APRIL, DAYS, JUNE, MAY


def values(built, index_id, segment="all"):
    return pytest.approx(built.series(index_id, segment).index_value.tolist(), nan_ok=True)


def announced(built, day, kind):
    query = "select index_id, text from announcements where as_of = ? and kind = ?"
    return built.rows(f"{query} order by all", day, kind)


def test_vintages_come_back_from_the_folders(story):
    query = """
        select list(index_value order by period) from index_vintages
        where index_id = 'full' group by as_of order by as_of
    """
    assert [row[0] for row in story[JUNE].rows(query)] == [
        pytest.approx([100, 110, 120, 130]),
        pytest.approx([100, 120, 90, 140]),
        pytest.approx([100, 120, 90, 140, 154]),
    ]


def test_revisions_are_listed_with_the_records_behind_them(story):
    query = """
        select period, previous_value, round(index_value, 6), round(revision_pct, 2),
            was_provisional, records_added, records_removed, records_changed, is_definition_changed
        from index_revisions where index_id = 'full' order by period
    """
    assert story[APRIL].rows(query) == story[JUNE].rows(query) == []
    assert story[MAY].rows(query) == [
        ("2024-02", pytest.approx(110), 120, 9.09, False, 1, 0, 0, False),
        ("2024-03", pytest.approx(120), 90, -25, False, 2, 0, 0, False),
        ("2024-04", pytest.approx(130), 140, 7.69, True, 1, 0, 0, False),
    ]


def test_edited_records_and_definitions_are_told_apart(story):
    assert story[JUNE].rows("""
        select index_id, period, records_added, records_removed, records_changed,
            is_definition_changed
        from index_revisions where index_id in ('edited', 'portfolio', 'reworked') order by all
    """) == [
        ("edited", "2024-02", 2, 1, 1, False),
        ("portfolio", "2024-02", 0, 0, 1, False),
        ("reworked", "2024-03", 0, 0, 0, True),
    ]


@pytest.mark.parametrize(("earlier", "later"), [(APRIL, MAY), (MAY, JUNE)])
def test_no_part_of_a_frozen_row_moves(story, earlier, later):
    query = """
        select * exclude (is_latest) from index_values
        where index_id in ('frozen', 'open_base', 'carried', 'early', 'towns', 'flats')
    """
    released = story[earlier].rows(f"{query} and not is_provisional")
    assert len(released) >= 20
    assert set(released) <= set(story[later].rows(query))


def test_a_value_is_final_once_its_policy_keeps_it(story):
    found = {one: list(story[JUNE].series(one).is_final) for one in ("full", "frozen", "window")}

    assert found == {"full": [False] * 5, "frozen": [True] * 5, "window": [True] * 3 + [False] * 2}
    assert list(story[APRIL].series("frozen").is_final) == [True, True, True, False]


def test_a_frozen_year_keeps_its_weights(story):
    query = "select weight from index_weights where index_id = 'weighted' order by stratum"

    assert [row[0] for row in story[JUNE].rows(query)] == pytest.approx([300, 900])
    assert values(story[JUNE], "weighted") == [100, 102.5, 112.5, 0.25 * 150 + 0.75 * 110]


def test_a_new_base_year_rescales_frozen_values_and_is_announced(story):
    old, new = story[JUNE].series("frozen"), story[JUNE].series("moved")
    told = dict(announced(story[JUNE], JUNE, "methodology_change"))["moved"]

    assert values(story[JUNE], "moved") == list(100 * old.index_value / old.index_value.mean())
    assert list(new.change_pct[1:]) == list(old.change_pct[1:])
    assert new.index_value_real.mean() == pytest.approx(100)
    assert story[JUNE].rows("from index_revisions where index_id = 'moved'") == []
    assert "rescaled to 2024 = 100" in told


def test_a_base_year_that_was_frozen_too_early_gets_a_warning(story):
    assert "mean of its base year" not in story[APRIL].log
    assert "Index early_year, segment all: the mean of its base year is 112.32" in story[MAY].log


def test_later_periods_are_linked_on(story):
    assert values(story[MAY], "frozen") == [100, 110, 120, 120 * 140 / 90]
    assert values(story[JUNE], "frozen") == [100, 110, 120, 120 * 140 / 90, 120 * 154 / 90]
    assert story[JUNE].series("frozen").change_pct["2024-05"] == pytest.approx(10)


@pytest.mark.parametrize(("period", "is_frozen"), [("2024-03", True), ("2024-05", False)])
def test_explain_says_if_a_value_is_frozen(story, period, is_frozen):
    said = invoke("explain", "frozen", period, "--output", story[JUNE].output_dir).stdout
    assert ("frozen as it was released" in said) == is_frozen


def test_a_window_leaves_only_its_latest_periods_open(story):
    assert values(story[MAY], "window") == [100, 110, 110 * 90 / 120, 110 * 140 / 120]


def test_a_carried_value_is_no_link(story):
    assert values(story[MAY], "carried") == [100, 110, 110, 110 * 150 / 120]


def test_earlier_history_leaves_the_base_where_it_was(story):
    assert values(story[MAY], "early") == [50, 100, 110, 121]
    query = "select base_period from index_series where index_id = 'early'"
    assert story[MAY].rows(query) == [("2024-02",)]


def test_a_base_that_was_provisional_stays_100(story):
    assert values(story[JUNE], "open_base") == [100 / 1.3, 110 / 1.3, 120 / 1.3, 100, 110]


def test_late_records_put_no_base_on_a_row_frozen_without_a_value(story):
    assert values(story[MAY], "sparse") == [math.nan] * 3 + [100]
    assert values(story[JUNE], "sparse") == [math.nan] * 3 + [100, 110]
    base = story[MAY].series("sparse").loc["2024-04"]
    assert (base.standard_error, base.ci_low, base.index_value_real) == pytest.approx((0, 100, 100))
    note = "Synthetic data. The base is 2024-04, since 2024-01 was released with no value."
    query = "select base_period, note from index_series where index_id = 'sparse'"
    assert story[MAY].rows(query) == story[JUNE].rows(query) == [("2024-04", note)]


def test_a_linked_interval_surrounds_the_linked_value(story):
    row = story[MAY].series("flats").loc["2024-04"]
    [(computed,)] = story[MAY].rows(
        "select fisher from hedonic_estimates where index_id = 'flats' and period = '2024-04'"
    )
    assert row.index_value < 0.95 * computed
    assert row.index_value_real == pytest.approx(row.index_value * 100 / 103)
    # Two regressions on four records each have from two to four degrees of freedom.
    assert 2.776 <= math.log(row.ci_high / row.index_value) / row.standard_error <= 4.303
    assert row.ci_low * row.ci_high == pytest.approx(row.index_value**2)


def test_a_respelled_segment_is_the_same_series(story):
    expected = [100, 110, math.nan, math.nan, 110 * 300 / 250]
    assert values(story[JUNE], "towns", "city=Lagos") == expected
    query = "select segment from index_series where index_id = 'towns' order by 1"
    assert story[JUNE].rows(query) == [("all",), ("city=Abuja",), ("city=Lagos",)]


def test_an_index_that_sat_out_a_release_is_still_frozen(story):
    assert values(story[JUNE], "resting") == [100, 110, 120, 120 * 140 / 90, 120 * 154 / 90]


def test_a_restatement_lifts_the_freeze_and_is_announced(story):
    assert values(story[JUNE], "restated") == [value / 1.2 for value in (100, 120, 90, 140, 154)]
    assert announced(story[JUNE], JUNE, "restatement") == [
        (
            "restated",
            "restated is restated: The base moves to February. 4 released values move, most in "
            "2024-03, from 120.00 to 75.00.",
        )
    ]


def test_a_reversed_change_is_announced(story):
    texts = dict(announced(story[JUNE], MAY, "trend_change"))
    assert texts.keys() == {"full", "window", "suspended", "reworked"}
    assert texts["full"] == (
        "full has changed direction. 2024-03 was released on 2024-04-05 as a rise of 9.09%. "
        "It is now a fall of 25.00%."
    )


def test_a_change_of_method_is_announced(story):
    texts = dict(announced(story[JUNE], JUNE, "methodology_change"))
    assert texts.keys() == {"restated", "reworked", "capped", "moved", "both"}
    assert "statistic from median to mean. 1 released value moves" in texts["reworked"]
    assert texts["capped"] == (
        "capped: since the release of 2024-05-06, reference/caps.csv has changed. 1 released value "
        "moves, most in 2024-02, from 110.00 to 105.00."
    )
    # May only reordered the limits, and drew with another seed.
    assert announced(story[JUNE], MAY, "methodology_change") == []


def test_an_effect_of_several_causes_names_them_all(story):
    changed = dict(announced(story[JUNE], JUNE, "methodology_change"))

    assert "Taken together with the restatement, " in changed["restated"]
    assert "Taken together with added records, " in changed["both"]


def test_a_series_has_a_label_even_when_it_has_lost_its_input(story):
    query = "select label, name from index_series where index_id = 'towns' order by label"

    assert story[JUNE].rows(query) == [
        ("Abuja", "Town prices: Abuja"),
        ("All", "Town prices"),
        ("Lagos State", "Town prices: Lagos State"),
    ]


def test_a_withdrawal_is_announced_where_values_move(story):
    texts = dict(announced(story[JUNE], JUNE, "correction"))
    assert "corrected or withdrawn" in texts["level"]
    assert "from 99.98 to 100.02" in texts["level"]
    assert not texts.keys() & {"full", "frozen", "portfolio"}


def test_a_large_revision_is_announced_whatever_its_sign(story):
    may, june = (dict(announced(story[JUNE], day, "large_revision")) for day in (MAY, JUNE))
    assert may["full"] == (
        "full has 3 large revisions. 2024-03 was released on 2024-04-05 as 120.00. It is now "
        "90.00, a fall of 25.00%."
    )
    assert "as 115.00. It is now 120.00, a rise of 4.35%" in june["portfolio"]
    assert "level" not in may


def test_validation_samples_are_drawn_from_what_is_newly_reported(story):
    query = "select record_id from validation_samples where segment = 'all' order by 1"
    assert [story[day].rows(query) for day in DAYS] == [
        [("officeskano2",)],
        [("officeskano3",), ("officeskano4",)],
        [],
    ]


def test_a_thin_sample_is_announced_once(story):
    query = "select as_of, text from announcements where index_id = 'carried'"
    assert story[JUNE].rows(query) == [
        (
            date.fromisoformat(APRIL),
            "carried has a thin sample in 2024-03. 2024-03 has 1 observation, and the value "
            "110.00 (carried).",
        )
    ]


def test_series_that_stop_are_announced(story):
    assert [index_id for index_id, _ in announced(story[JUNE], MAY, "discontinued")] == ["resting"]
    assert announced(story[JUNE], JUNE, "suspended") == [
        ("suspended", "suspended is suspended in 2024-05. Suspended: The registry closed.")
    ]
    assert dict(announced(story[JUNE], JUNE, "discontinued")) == {
        "towns": "Town prices: Abuja is discontinued: it has no input now, and its frozen values "
        "stand. Its last value, in the release of 2024-05-06, was 105.00 for 2024-02.",
    }


def test_suspending_a_frozen_period_warns(story):
    assert "Index early: 1 suspended" in story[JUNE].log
    assert (
        "Index early: 1 suspended" in (story[JUNE].output_dir / "current/warnings.csv").read_text()
    )


def test_a_later_release_leaves_the_earlier_folders(story):
    assert sorted(path.name for path in (story[JUNE].output_dir / "releases").iterdir()) == [*DAYS]


def test_the_calendar_follows_the_definition_and_looks_a_year_ahead(story):
    dates = dict(story[JUNE].rows("select period, release_date from release_calendar "
                                  "where index_id = 'full'"))  # fmt: skip
    assert (min(dates), max(dates), len(dates)) == ("2024-01", "2025-06", 18)
    # Thursday, Friday, then Monday.
    assert dates["2024-01"] == date(2024, 2, 5)
