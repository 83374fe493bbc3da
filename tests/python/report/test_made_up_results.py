"""The report on results that the sample doesn't have."""

import pytest

from property_indices.common.text import sql_text
from property_indices.report.build import GateWarning
from report.pages import NO_POINT, cells, drawn, main_points, one_index, square, traces

HEADLINE = "select 'all' as segment, 'Homes' as name, '2020' as base_period, 'annual' as frequency"
YEARS = """
    select 'all' as segment, cast(year as varchar) as period, make_date(year, 1, 1) as period_start,
        index_value, index_value - 5 as ci_low, index_value + 5 as ci_high, 20 as observations,
        status, year = 2025 as is_provisional, index_value / 2 as index_value_real
    from (values
        (2020, 100, 'ok'), (2021, 100, 'carried'), (2022, 110, 'modelled'), (2023, 120, 'widened'),
        (2024, null, 'suppressed'), (2025, 150, 'ok')
    ) as given (year, index_value, status)
"""


def test_thin_modelled_and_provisional_periods_are_marked_and_gaps_stay_gaps(visit, write):
    report = write(tables=one_index(HEADLINE, YEARS))
    assert "The index for 2025 is provisional: 150.0 so far" in " ".join(
        main_points(report)["Homes"]
    )
    with visit(report) as page:
        for chart in page.locator("[data-chart=headline], [data-chart=compare]").all():
            places = {trace["meta"]: trace["x"] for trace in drawn(chart)}
            assert (places["thin"], places["modelled"], places["gap"]) == ([1, 3], [2], [4])
            assert places["interval"].count(None) == 2
            line = traces(chart, "line")[0]
            assert line["y"] == [100, 100, 110, 120, None, 150]
            assert line["marker"]["size"][-1] > 0
            assert chart.evaluate("c => c.layout.shapes.map(s => [s.x0, s.x1])") == [[4.5, 5.5]]
        assert [row[0] for row in cells(page.locator(".recent"))] == [
            *("2025 provisional", "2024 no value", "2023 thin: window widened"),
            *("2022 modelled", "2021 thin: carried forward", "2020"),
        ]
        lead = page.locator(".lead").inner_text()
        assert lead.startswith("The index stood at 120.0 in 2023")
        assert page.locator(".card .value dd").inner_text() == "120.0"
        assert page.locator(".card .key li:visible").count() == 5

        page.locator(".measure").select_option(label="In real terms")
        assert traces(chart, "line")[0]["y"] == [50, 50, 55, 60, None, 75]
        assert traces(chart, "interval") == []


def test_an_index_with_no_rows_says_so(visit, write):
    with visit(write(tables=one_index(HEADLINE, f"{YEARS} where false"))) as page:
        assert "no published value" in page.locator(".card").inner_text()
        assert "no value in any year" in page.locator(".lead").inner_text()


def test_communities_sort_by_their_figures_and_recent_ones_are_mapped(visit, write):
    given = """(values
        ('Business Bay', 2023, 95.0, 900, -12.0), ('Marsa Dubai', 2023, 1200.0, 2500, 3.0),
        ('Nowhere', 2023, 130.0, 700, null), ('Palm Jumeirah', 2021, 110.0, 4000, -2.5)
    ) as given (community, year, index_value, level, change_year_pct)"""
    series = f"""{HEADLINE} union all by name
        select 'community=' || community as segment, 'Homes: ' || community as name, community,
            '2020' as base_period, 'annual' as frequency
        from {given}"""
    values = f"""{YEARS} union all by name
        select 'community=' || community as segment, cast(year as varchar) as period, index_value,
            level, change_year_pct, if(level = 900, 'carried', 'ok') as status,
            false as is_provisional
        from {given}"""
    places = f"""select 'dubai_office' as index_id, {NO_POINT}, * from (values
        ('community=Business Bay', null, '{square(55.1, 25)}'),
        ('community=Marsa Dubai', 'Dubaï Marina; JBR', '{square(55.2, 25)}'),
        ('community=Nowhere', null, null), ('community=Palm Jumeirah', null, '{square(55.3, 25)}')
    ) as given (segment, other_names, outline)"""
    with visit(write(tables=one_index(series, values) | {"index_places": places})) as page:
        table = page.locator(".communities table")

        def sorted_by(heading):
            table.get_by_role("button", name=heading).first.click()
            return [row[0].split()[0] for row in cells(table)]

        assert sorted_by("Index") == ["Marsa", "Nowhere", "Business", "Palm"]
        assert sorted_by("On the year") == ["Marsa", "Business", "Nowhere", "Palm"]
        assert sorted_by("On the year") == ["Business", "Marsa", "Nowhere", "Palm"]
        assert sorted_by("Community") == ["Business", "Marsa", "Nowhere", "Palm"]
        assert page.locator(".map title").all_text_contents() == [
            "Business Bay: 900 (2023, thin: carried forward)",
            *("Marsa Dubai: 2,500 (2023)", "Palm Jumeirah: no recent figure"),
            "Business Bay: −12.0% (2023, thin: carried forward)",
            *("Marsa Dubai: +3.0% (2023)", "Palm Jumeirah: no recent figure"),
        ]
        [hatched] = page.locator(".map").first.locator(".doubtful use").all()
        assert hatched.get_attribute("href") == page.locator("use[fill]").first.get_attribute(
            "href"
        )
        assert cells(table)[-1][0] == "Palm Jumeirah in 2021"
        assert "1 place with no outline" in page.locator(".unmapped").first.inner_text()
        assert "Nowhere" in page.locator(".unmapped").first.text_content()
        area = page.locator(".map svg").first
        area.press("ArrowRight")
        assert page.locator(".map .readout").first.inner_text().startswith("Business Bay: 900")
        area.locator("use[fill]").nth(1).dispatch_event("pointerdown")
        assert page.locator(".map .readout").first.inner_text() == "Marsa Dubai: 2,500 (2023)"
        for typed, found in {
            "dubai marina": "Marsa Dubai: 2,500 (2023)",
            "now": "Nowhere: 700 (2023) · not on the map",
            "xyz": "No place of that name has a figure here.",
        }.items():
            page.locator(".find").fill(typed)
            assert page.locator(".map .readout").first.inner_text() == found
        legend = page.locator(".map").last.locator("li", has_text="under −10%").first
        colour = page.locator(".map").last.locator("use[fill]").first.get_attribute("fill")
        assert legend.locator("i").get_attribute("style") == f"background:{colour}"


def test_causes_revisions_announcements_and_the_next_release_are_shown(visit, write):
    office = "'dubai_office' as index_id, 'all' as segment"
    tables = one_index(HEADLINE, YEARS) | {
        "index_contributions": f"""select {office}, * from (values
            ('2025', 'price', 0.5::double), ('2023', 'grade', -0.01), ('2023', 'price', 0.04)
        ) as given (period, factor, log_change)""",
        "index_revisions": f"""select {office}, '2023' as period, 125 as previous_value,
            120 as index_value, -4 as revision_pct, date '2024-02-01' as previous_as_of,
            true as was_provisional""",
        "announcements": f"""select {office}, date '2024-02-01' as as_of,
            'restatement' as kind, 'A source was corrected.' as text""",
        "release_calendar": f"""select {office}, * from (values
            ('2000', date '2001-01-31'), ('2999', date '3000-01-31'), ('2998', date '2999-01-30'),
            -- This edition has 2023, ahead of its day.
            ('2023', date '2998-01-30')
        ) as given (period, release_date)""",
        "index_quality": f"select {office}, 'volatility' as metric, 0.023::double as value",
    }
    with visit(write(tables=tables), java_script_enabled=False) as page:
        assert [(row[0], row[-1]) for row in cells(page.locator(".causes"))] == [
            ("Prices, like for like", "+4.00"),
            ("Mix: grade", "−1.00"),
            ("Average price paid", "+3.00"),
        ]
        releases = page.locator(".releases")
        assert cells(releases) == [["2023 was provisional", "125.00", "120.00", "−4.00%"]]
        assert "for 2998, is due on 30 January 2999" in releases.inner_text()
        assert "A source was corrected." in releases.inner_text()
        assert cells(page.locator(".block", has_text="Back-test"))[0][1] == "2.3"


def test_text_that_looks_like_markup_stays_text(visit, write):
    text = "</script><!--<script>ran=1</script>\"'><img/src/onerror=ran=1>"
    text += " <b>&lt;</b> {{7*7}} %{y} دبي"
    quoted = sql_text(text)
    series = f"""
        select 'all' as segment, {quoted} as name, '2020' as base_period, 'annual' as frequency
        union all by name
        select 'community=' || {quoted} as segment, {quoted} || ': ' || {quoted} as name,
            {quoted} as community, '2020' as base_period, 'annual' as frequency"""
    values = f"""select years.* replace (segments.segment as segment), {quoted} as note, 1 as level
        from ({YEARS}) as years cross join ({series}) as segments"""
    tables = one_index(series, values) | {
        "input_files": f"select * replace ({quoted} as file) from input_files",
        "audit_summary": f"select * replace ({quoted} as detail) from audit_summary",
        "index_places": f"""select 'dubai_office' as index_id, 'community=' || {quoted} as segment,
            {quoted} as other_names, '{square(55, 25)}' as outline, {NO_POINT}""",
        "loaded_publisher": f"select {quoted} as name, {quoted} as contact",
    }
    with visit(
        write(tables=tables, warnings=[GateWarning(text, "key", "gate", None, None, None, False)])
    ) as page:
        page.locator(".add").select_option(label=text)
        masthead = ["h1", ".publisher bdi", ".facts bdi"]
        for place in [*masthead, ".warnings li", ".chosen bdi", ".segments bdi"]:
            assert page.locator(place).last.inner_text() == text
        assert text in page.locator(".map title").first.text_content()

        chart = page.locator("[data-chart=compare]")
        drawn(chart)
        chart.evaluate("""chart => Plotly.Fx.hover(chart, [{
            curveNumber: chart.data.findLastIndex(trace => trace.meta === "line"), pointNumber: 0,
        }])""")
        label = chart.locator(".hovertext").text_content()
        assert "".join(label.split()).count("".join(text.split())) == 2
        assert page.locator("img, b").count() == 0
        assert page.evaluate("window.ran") is None


def test_five_hundred_long_series_fit_in_ten_megabytes_and_can_be_compared(visit, write):
    series = """
        select if(n = 0, 'all', 'community=Place ' || n) as segment,
            if(n = 0, 'Homes', 'Homes: Place ' || n) as name,
            if(n > 0, 'Place ' || n, null) as community,
            '2008-01' as base_period, 'monthly' as frequency
        from range(500) as numbers (n)"""
    values = f"""
        select segment, date '2008-01-01' + to_months(cast(month as int)) as period_start,
            strftime(period_start, '%Y-%m') as period,
            100 + month + hash(segment, month) % 40000 / 1000 as index_value,
            index_value * 0.9 as ci_low, index_value * 1.1 as ci_high, index_value * 9 as level,
            index_value * 1.02 as index_value_sa, index_value * 0.8 as index_value_real,
            cast(hash(month, segment) % 300 as int) as observations,
            if(observations < 100, 'widened', 'ok') as status, month = 219 as is_provisional,
            if(observations < 100, 'Thin: ' || observations || ' records.', null) as note
        from ({series}) cross join range(220) as months (month)"""
    report = write(tables=one_index(series, values))

    assert report.stat().st_size < 10_000_000
    with visit(report) as page:
        assert page.locator(".communities tbody tr").count() == 499
        page.locator(".add").select_option(label="Place 499")
        chart = page.locator("[data-chart=compare]")
        assert [len(line["y"]) for line in traces(chart, "line")] == [220, 220]
        page.locator("[aria-label='Remove All']").click()
        (line,) = traces(chart, "line")
        row = page.locator(".communities tr", has_text="Place 499")
        assert line["y"][-2] == pytest.approx(float(row.locator("td").first.inner_text()))
