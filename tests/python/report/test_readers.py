"""What keeps a reader from being misled, or shut out."""

import csv
import io

import pytest
from pypdf import PdfReader

from report.pages import CUT_CELLS, assert_fits_paper, cells, drawn, one_index, traces

PLACES = 120
SERIES = f"""
    select if(n = 0, 'all', 'community=' || place) as segment, '2020' as base_period,
        if(n = 0, 'Homes', 'Homes: ' || place) as name, if(n > 0, place, null) as community,
        'annual' as frequency
    from (
        select n,
            coalesce(['Marsa Dubai', 'Meadows', 'Madinat', '=1|x=2'][n], 'Place ' || n) as place
        from range({PLACES + 1}) as numbers (n)
    )"""
# 2022 is up 6.2% on a year of 3 deals.
VALUES = f"""
    select segment, cast(year as varchar) as period, make_date(year, 1, 1) as period_start,
        index_value, error as standard_error, index_value * exp(-2 * error) as ci_low,
        index_value * exp(2 * error) as ci_high, observations, quality, 'ok' as status,
        false as is_provisional, change as change_pct, change as change_year_pct,
        0.2 as change_standard_error, 0.2 as change_year_standard_error,
        index_value as index_value_sa, if(segment = 'all', 1391, 123456789012345678) as level
    from ({SERIES}) cross join (values
        (2020, 100.0, 0.0, 1391, 'good', null), (2021, 200.0, 0.2, 3, 'poor', 100.0),
        (2022, 212.4, 0.01, 135, 'good', 6.2)
    ) as given (year, index_value, error, observations, quality, change)"""


@pytest.fixture(scope="module")
def report(write):
    tables = one_index(SERIES, VALUES)
    tables["index_series"] = f"""select * replace (
        replace(definition, 'adjustment":false', 'adjustment":true') as definition
    ) from ({tables["index_series"]})"""
    tables["index_revisions"] = f"""
        select 'dubai_office' as index_id, segment, '2021' as period, 100 as previous_value,
            200 as index_value, date '2024-02-01' as previous_as_of, false as was_provisional,
            if(community = 'Meadows', -90, row_number() over (order by segment)) as revision_pct
        from ({SERIES} order by n limit 75)"""
    tables["announcements"] = f"""
        select 'dubai_office' as index_id, segment, date '2024-02-01' as as_of,
            'thin_sample' as kind, name || ' has a thin sample.' as text
        from ({SERIES})
        union all
        select 'shops', 'all', date '2024-02-01', 'discontinued', 'Shops is discontinued.'"""
    return write(tables=tables)


@pytest.fixture(scope="module")
def opened(visit, report):
    with visit(report, accept_downloads=True) as page:
        yield page


def test_an_uncertain_value_and_a_change_within_its_margin_say_so(opened):
    card = opened.locator(".card").inner_text()
    recent = cells(opened.locator(".recent"))
    meadows = next(row for row in cells(opened.locator(".segments")) if row[0] == "Meadows")

    # Two standard errors of 0.2: 1.062 over and times e to the 0.4.
    assert "+6.2%, is within its margin of error (95% interval −28.8% to +58.4%)." in card
    assert "The comparison with 2021 rests on a value of poor quality." in card
    assert [(row[0], row[3]) for row in recent[:2]] == [
        ("2022", "+6.2%†"),
        ("2021 poor quality", "+100.0%"),
    ]
    assert meadows[1:4] == ["212.4", "208.2 to 216.7", "+6.2%†"]
    assert traces(opened.locator("[data-chart=compare]"), "poor")[0]["x"] == [1]


def test_every_revision_and_announcement_is_there(opened):
    revisions = opened.locator(".revisions tbody tr")
    sizes = [
        abs(float(text.replace("−", "-")[:-1]))
        for text in revisions.locator("td:last-child").all_text_contents()
    ]

    assert len(sizes) == 75
    assert sizes[1:] == sorted(sizes[1:], reverse=True)
    assert cells(opened.locator(".revisions").first) == [["2021", "100.00", "200.00", "+1.00%"]]
    assert "Meadows" in revisions.nth(1).inner_text()
    assert not revisions.last.is_visible()
    assert "=1|x=2" in opened.locator(".revisions bdi").all_text_contents()
    assert opened.locator(".releases").text_content().count("has a thin sample") == PLACES + 1
    assert "Shops is discontinued." in opened.locator("#discontinued").inner_text()


def test_a_chart_gives_its_values_to_the_keyboard_within_the_screen(opened):
    chart = opened.locator("[data-chart=compare]")
    opened.set_viewport_size({"width": 1280, "height": 800})
    drawn(chart)
    chart.evaluate("chart => chart.scrollIntoView({block: 'end'})")

    chart.press("End")
    chart.press("ArrowLeft")

    assert opened.locator("figure .readout").first.inner_text() == (
        "2021 · All: 200.0 · 95% interval 134.1 to 298.4 · deals: 3 · poor quality"
    )
    box = opened.locator("figure .readout").first.bounding_box()
    assert 0 < box["y"] + box["height"] <= 800


def test_any_series_is_a_table_and_a_file(opened):
    opened.get_by_text("The figures of any series").click()
    opened.locator(".tabled").select_option(label="=1|x=2")
    with opened.expect_download() as download:
        opened.get_by_role("button", name="Download CSV").click()

    rows = list(csv.DictReader(io.StringIO(download.value.path().read_text("utf-8-sig"))))

    assert cells(opened.locator(".numbers table"))[0][:4] == ["2022", "212.4", "208.2", "216.7"]
    assert [row["Index (2020 = 100)"] for row in rows] == ["100", "200", "212.4"]
    assert rows[0]["Series"].startswith("'=1|x=2")


def test_the_picker_adds_only_what_was_chosen_and_drops_nothing(visit, report):
    with visit(report) as page:
        chosen, picker = page.locator(".chosen bdi"), page.locator(".add")
        picker.press_sequentially("Marsa")
        assert chosen.all_inner_texts() == ["All"]
        picker.press("Enter")
        chosen.nth(1).wait_for()
        assert chosen.all_inner_texts() == ["All", "Marsa Dubai"]
        assert page.locator(".tabled option:checked").text_content() == "Marsa Dubai"

        for number in range(10, 17):
            picker.select_option(label=f"Place {number}")
        assert chosen.all_inner_texts()[1::6] == ["Marsa Dubai", "Place 15"]
        assert "Remove one to add Place 16" in page.locator(".refusal").inner_text()

        page.locator(".measure").select_option(label="Seasonally adjusted")
        assert "no seasonal pattern was found" in page.locator(".chosen li").first.inner_text()


def test_a_phone_cuts_no_figure_and_reads_a_chart_by_touch(visit, report):
    with visit(report, width=360, has_touch=True) as page:
        chart = page.locator("[data-chart=compare]")
        drawn(chart)
        chart.tap(position={"x": 60, "y": 100})

        assert page.locator("figure .readout").first.inner_text().startswith("2020 · All: 100.0")
        assert page.evaluate(f"{CUT_CELLS}.length") == 0
        assert page.locator(".segments td:not(:visible), .recent td:not(:visible)").count() == 0
        assert cells(page.locator(".recent"))[-1][-1] == "1,391"


def test_on_paper_a_table_keeps_its_headings_and_like_announcements_are_one(visit, report):
    with visit(report) as page:
        pdf = PdfReader(io.BytesIO(page.pdf(format="A4")))
        assert_fits_paper(page)

    pages = [" ".join(one.extract_text().split()) for one in pdf.pages]
    with_rows = [text for text in pages if text.count("208.2 to 216.7") > 3]
    assert len(with_rows) > 1
    assert all("Community Index, 2022" in text for text in with_rows)
    assert "".join(pages).count("has a thin sample") == 1
    assert f"{PLACES} more like it" in "".join(pages)
