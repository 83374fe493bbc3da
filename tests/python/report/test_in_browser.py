"""The sample's report, and the real Dubai files', as a reader meets them."""

import re

import pytest

from report.pages import assert_all_drawn, cells, drawn, traces


@pytest.fixture(scope="module")
def report(sample_build):
    return sample_build.output_dir / "current" / "report.html"


def section(page, built, index_id):
    query = "select name from index_series where index_id = ? and segment = 'all'"
    place = page.locator(".index h2").all_text_contents().index(built.rows(query, index_id)[0][0])
    return page.locator(f"#index-{place}")


def figure(text):
    return float(text.replace("−", "-").replace(",", "").rstrip("%"))


def test_every_chart_is_drawn_but_only_once_it_nears_the_screen(visit, report, sample_build):
    with visit(report) as page:
        drawn(page.locator(".chart").first)
        assert page.locator(".chart").last.locator("svg").count() == 0
        assert_all_drawn(page)
        count = sample_build.rows("select count(distinct index_id) from index_series")[0][0]
        assert page.locator("[data-chart=headline]").count() == count


def test_the_charts_show_the_published_figures(visit, report, sample_build):
    values = sample_build.series("dubai_office")
    fits = sample_build.frame(
        "select * from hedonic_estimates where index_id = 'dubai_office' and segment = 'all'"
        " order by period"
    )
    with visit(report) as page:
        office = section(page, sample_build, "dubai_office")
        chart = office.locator("[data-chart=compare]")
        band = traces(chart, "interval")[0]["y"]
        assert traces(chart, "line")[0]["y"] == pytest.approx(list(values.index_value), abs=0.051)
        assert traces(chart, "count")[0]["y"] == list(values.observations)
        assert band[:-1] == pytest.approx([*values.ci_high, *values.ci_low[::-1]], abs=0.051)
        lines = traces(office.locator("[data-chart=formulas]"), "line")
        for line, name in zip(lines, ["laspeyres", "paasche", "fisher"], strict=True):
            assert line["y"] == pytest.approx(list(fits[name]), abs=0.051)
        fit = traces(office.locator("[data-chart=fit]"), "line")[0]["y"]
        assert fit == pytest.approx(list(fits.r_squared), abs=0.0051)


def test_figures_and_tables_need_no_javascript(visit, report, sample_build):
    latest = sample_build.series("dubai_office").iloc[-1]
    read = sample_build.rows("select count(*) from records")[0][0]
    used = sample_build.rows(
        "select count(*) from observation_audit where index_id = 'dubai_office' and reason is null"
    )[0][0]
    slope = sample_build.rows(
        "select estimate from hedonic_coefficients where index_id = 'dubai_office'"
        " and segment = 'all' and term = 'ln(area_sqm)' and period = ?",
        latest.name,
    )[0][0]
    offices = sample_build.rows(
        "select value_per_sqm, monthly_rent, 100 * net_initial_yield from panel_estimates where"
        " index_id = 'cyprus_value' and city = 'all' and category = 'office' order by period"
    )[-1]
    with visit(report, java_script_enabled=False) as page:
        card = page.locator(".card", has_text="Dubai office prices")
        assert list(map(figure, card.locator("dd").all_inner_texts())) == pytest.approx(
            [latest.index_value, latest.change_pct, latest.change_year_pct], abs=0.051
        )
        office = section(page, sample_build, "dubai_office")
        first, *steps, last = cells(office.locator(".audit"))
        assert (figure(first[2]), figure(steps[-1][2]), figure(last[2])) == (read, used, used)
        assert sum(figure(step[1]) for step in steps) == read - used
        office.get_by_text("Coefficients of the regression").click()
        terms = {row[0]: row[2] for row in cells(office.locator(".coefficients"))}
        assert figure(terms["ln(area_sqm)"]) == pytest.approx(slope, rel=0.005)
        panel = cells(section(page, sample_build, "cyprus_value").locator(".panel"))
        shown = next(row[1:4] for row in panel if row[0] == "All cities, office")
        assert list(map(figure, shown)) == pytest.approx(offices, rel=0.02)
        assert "not the official indices" in page.locator("footer").inner_text()


def test_a_phone_needs_no_sideways_scrolling(visit, report):
    with visit(report, width=360) as page:
        chart = page.locator("[data-chart=compare]").first
        drawn(chart)
        assert chart.locator("svg").first.bounding_box()["width"] <= 360
        assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_printing_draws_every_chart_and_opens_the_definitions(visit, report):
    record = """addEventListener("beforeprint", () => window.onPaper = {
        widths: [...document.querySelectorAll(".chart")].map(chart => chart.layout?.width),
        closed: document.querySelectorAll("details:not([open])").length,
    })"""
    with visit(report) as page:
        page.evaluate(record)
        pdf = page.pdf(format="A4")
        on_paper = page.evaluate("onPaper")
        assert set(on_paper["widths"]) == {325, 680}
        assert on_paper["closed"] == 0
        assert len(re.findall(rb"/Type /Page\b", pdf)) > page.locator("section.index").count()
        assert page.locator("details[open]").count() == 0


def test_the_real_dubai_files_get_charts_and_a_map(visit, dubai_build):
    busiest, count = dubai_build.rows("""
        select community, count(*) from observation_audit inner join records using (file, line)
        where index_id = 'dubai_office' and reason is null group by 1 order by 2 desc
    """)[0]
    with visit(dubai_build.output_dir / "current" / "report.html") as page:
        assert_all_drawn(page)
        office = section(page, dubai_build, "dubai_office")
        assert cells(office.locator(".used"))[0][:2] == [busiest, f"{count:,}"]
        area = office.locator(".map use", has_text=f"{busiest}: {count:,}")
        assert area.bounding_box()["width"] > 5
        assert page.locator(".synthetic").count() == 0
