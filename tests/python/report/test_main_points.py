"""The sentences that the bulletin opens with, held against the tables."""

import math
import re
from datetime import date

import pytest

from builds import load, write_config, write_csv
from property_indices.definitions.settings import Settings
from report.pages import NO_POINT, main_points, one_index, square

MOVED = r"(rose|fell) by ([\d.]+)%|the estimate, ([+−]?[\d.]+)%"


def percent(sentence):
    verb, size, estimate = re.search(MOVED, sentence).groups()
    return float(estimate.replace("−", "-") if estimate else "-" * (verb == "fell") + size)


@pytest.mark.parametrize("folder", ["current", "current/public"])
def test_the_samples_main_points_equal_its_tables(sample_build, folder):
    place = sample_build.output_dir / folder
    points = main_points(place / "report.html")
    latest = sample_build.frame(f"""
        select * from '{place}/index_values.parquet'
        inner join (select series_key, name, label from '{place}/index_series.parquet')
            using (series_key)
        where not is_provisional and index_value is not null
        qualify period = max(period) filter (segment = 'all') over (partition by index_id)
    """)
    headlines, named = latest[latest.segment == "all"], 0

    assert set(headlines.name) == points.keys()
    for row in headlines.itertuples():
        on_year, on_period, *others = points[row.name]
        for text, change, error in (
            (on_year, row.change_year_pct, row.change_year_standard_error),
            (on_period, row.change_pct, row.change_standard_error),
        ):
            assert percent(text) == pytest.approx(change, abs=0.0501)
            errors = abs(math.log1p(change / 100)) / error if error else math.inf
            assert not (errors < 1.96 and re.search("rose|fell", text))
            assert not (errors > 3 and "no clear" in text)
        if not math.isnan(row.average_price):
            assert others[0].endswith(f" {row.average_price:,.0f}.")
        segments = latest[latest.index_id == row.index_id].set_index("label").change_year_pct
        pattern = (
            r"largest (rise|fall) [\w ]*?was (?:in|for) (.*?)(?: and \d+ others?)?, at ([\d.]+)%"
        )
        for word, label, size in re.findall(pattern, " ".join(others)):
            assert segments[label] == pytest.approx(
                float("-" * (word == "fall") + size), abs=0.0501
            )
            named += 1
    assert named > 5


def quarter(write, rows, tables=None, **fields):
    """The report of a quarter: each row is a community, a change, its error and a status."""
    given = f"(values {rows}) as given (community, change, error, status)"
    series = f"""
        select coalesce('community=' || community, 'all') as segment, community,
            concat_ws(': ', 'Homes', community) as name, '2023-Q1' as base_period,
            'quarterly' as frequency
        from {given}"""
    values = f"""
        select coalesce('community=' || community, 'all') as segment, '2024-Q2' as period,
            date '2024-04-01' as period_start, if(change is null, null, 110.0) as index_value,
            change as change_pct, change as change_year_pct, error as change_standard_error,
            error as change_year_standard_error, status, false as is_provisional,
            if(status = 'ok', 900, null) as level, change is null as is_withheld,
            null::date as held_since
        from {given}"""
    made = one_index(series, values) | (tables or {})
    if fields.get("is_public"):
        made["index_series"] = f"select *, 'EUR' as currency from ({made['index_series']})"
        made["community_outlines"] = "select '' as outline where false"
    return write(tables=made, **fields)


def test_only_clear_changes_are_rises_and_falls(write):
    revisions = """select 'dubai_office' as index_id, date '2024-05-01' as previous_as_of, *
        from (values
            ('all', '2024-Q1', 100, 102, 2, true), ('all', '2023-Q4', 100, 99.5, -0.5, false),
            ('community=Wild', '2024-Q1', 100, 150, 50, false)
        ) as given (segment, period, previous_value, index_value, revision_pct, was_provisional)"""
    report = quarter(
        write,
        """(null, 1.0, 0.01, 'ok'), ('Wild', 40.0, 0.3, 'ok'), ('Unknown', 30.0, null, 'ok'),
        ('<Hill>', 12.0, 0.01, 'ok'), ('Vale', 3.0, 0.01, 'ok'), ('Lent', -20.0, 0.01, 'imputed'),
        ('Marsh', -5.0, 0.01, 'ok'), ('Moor', -5.0, 0.01, 'ok'), ('Gone', null, null, 'suppressed')
        """,
        {"index_revisions": revisions},
    )

    # 1.01 over and times e to the 0.0196.
    margin = "the estimate, +1.0%, is within its margin of error (95% interval −1.0% to +3.0%)."
    assert main_points(report)["Homes"] == [
        f"Prices showed no clear change in the year to the second quarter of 2024: {margin}",
        f"They showed no clear change on the previous quarter: {margin}",
        "The level was 900 index.",
        "By community, the largest rise on the year was in <Hill>, at 12.0%, and the largest fall "
        "was in Marsh and 1 other, at 5.0%. Larger changes in the table are too uncertain to rank. "
        "No change is available for 1 of the 8.",
        "The index for the first quarter of 2024, which was provisional, is revised from 100.00 to "
        "102.00. That is the largest of 2 revisions to the headline. The segments have 1 revision.",
    ]


@pytest.mark.parametrize(
    ("row", "is_public", "expected"),
    [
        # ln 1.0199 is 0.01970, and 1.96 errors are 0.01960. Unrounded, they could be 0.01970.
        ("1.99, 0.01, 'ok'", False, "Prices rose by 2.0% in the year"),
        ("1.99, 0.01, 'ok'", True, "Prices showed no clear change"),
        ("5.0, null, 'ok'", True, "Prices changed by an estimated +5.0%"),
        ("5.0, 0.01, 'carried'", False, "There were too few deals in the second quarter of 2024"),
    ],
)
def test_a_change_that_may_be_chance_is_no_rise(write, row, is_public, expected):
    report = quarter(write, f"(null::varchar, {row})", is_public=is_public)

    assert main_points(report)["Homes"][0].startswith(expected)


def test_a_public_map_tells_a_withheld_figure_from_none(write):
    names = ["Open", "Hidden", "Pooled"]
    outlines = ", ".join(
        f"('community={name}', '{square(at, 0)}')" for at, name in enumerate(names)
    )
    places = f"""select 'dubai_office' as index_id, null as other_names, {NO_POINT}, *
        from (values {outlines}) as given (segment, outline)"""
    rows = """(null, 5.0, 0.01, 'ok'), ('Open', 5.0, 0.01, 'ok'),
        ('Hidden', null, null, 'suppressed'), ('Pooled', 5.0, 0.01, 'widened')"""

    page = quarter(write, rows, {"index_places": places}, is_public=True).read_text("utf-8")

    assert re.findall("<title>(.*?)</title></use>", page)[:3] == [
        *("Hidden: withheld", "Open: 900 (Q2 2024)", "Pooled: withheld")
    ]


def test_announcements_have_their_dates_in_words_and_users_names_as_written(write):
    text = "Homes: 2011-12 is suspended in 2024-Q2, since 2024-05-06. See caps-2024-05.csv."
    told = f"""select 'dubai_office' as index_id, 'all' as segment, date '2024-08-01' as as_of,
        'suspended' as kind, '{text}' as text"""
    rows = "(null, 5.0, 0.01, 'ok'), ('2011-12', 5.0, 0.01, 'ok')"

    report = quarter(
        write, rows, {"announcements": told}, settings=Settings(as_of=date(2024, 8, 1))
    )

    assert main_points(report)["Homes"][-1].startswith("The index is suspended in some periods.")
    assert (
        "suspension</small>Homes: 2011-12 is suspended in Q2 2024, since 6 May 2024. See "
        "caps-2024-05.csv."
    ) in report.read_text("utf-8")


def test_labels_name_the_segments_and_a_misspelt_column_is_told_of(office_build):
    query = "select label, name from index_series where index_id = 'hpi' and segment = ?"

    assert office_build.rows(query, "region=South") == [("The South", "Homes: The South")]
    assert "no index uses the column 'regoin'. Did you mean 'region'?" in office_build.log


def test_a_flag_reads_as_words_unless_it_has_labels(tmp_path):
    flags = {"is_new": "Y", "has_lift": "no", "sea_view": 1}
    write_csv(tmp_path / "sales.csv", [{"date": "2024-01-05", "price": 100} | flags])
    index = {"id": "homes", "method": "median", "per": "property", "by": list(flags)}
    write_config(tmp_path, indices=[index], labels={"sea_view": {0: "Inland"}})

    labels = load(tmp_path).execute("""
        select list(label order by value_key desc) from value_labels
        where value_key in ('true', 'false') and field in ('is_new', 'has_lift', 'sea_view')
        group by field order by field
    """)

    assert labels.fetchall() == [
        *((["Lift", "No lift"],), (["New", "Not new"],), (["Sea view", "Inland"],))
    ]


def test_rounded_contributions_add_up_to_the_published_change(sample_build):
    page = (sample_build.output_dir / "current/public/report.html").read_text("utf-8")
    section = page.partition("<h2><bdi>Nigerian property rents")[2]
    change = sample_build.series("nigeria_rent").change_pct.iloc[-1]

    # Twelve of its sixteen parts round to nothing.
    assert re.search("<tfoot>.*?<td>(.*?)<", section)[1] == f"{100 * math.log1p(change / 100):+.1f}"
