"""The sample's report, and the real Dubai files', as a reader meets them."""

import math
import re

import pytest
import yaml

from office import ODD, sales
from report.pages import (
    CUT_CELLS,
    assert_all_drawn,
    assert_fits_paper,
    cells,
    drawn,
    serious_faults,
    traces,
)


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
        assert "not at arm's length" in office.locator(".audit").inner_text()
        assert "_" not in "".join(page.locator(".audit").all_inner_texts())
        in_force = yaml.safe_load(office.locator(".definition pre").text_content())["where"]
        assert (in_force["deal"], in_force["arms_length"]) == (["sale"], [True])
        homes = section(page, sample_build, "dubai_residential").inner_text()
        assert "median price per sq ft, averaged over the latest 3 periods" in homes
        assert "not the official indices" in page.locator("footer").inner_text()


def test_a_phone_needs_no_sideways_scrolling(visit, report):
    with visit(report, width=360) as page:
        chart = page.locator("[data-chart=compare]").first
        drawn(chart)
        assert chart.locator("svg").first.bounding_box()["width"] <= 360
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        page.evaluate("document.querySelectorAll('details').forEach(one => one.open = true)")
        page.locator(".numbers table").last.wait_for()
        page.wait_for_function(f"{CUT_CELLS}.length === 0", timeout=20_000)


def test_axe_finds_nothing_serious_on_a_phone(visit, office_build):
    with visit(office_build.output_dir / "current" / "report.html", width=360) as page:
        drawn(page.locator(".chart").first)
        page.locator(".add").first.select_option(index=2)
        page.locator("[data-chart=compare]").first.press("End")
        page.evaluate("document.querySelectorAll('details').forEach(one => one.open = true)")
        assert serious_faults(page) == []


def test_axe_finds_nothing_serious_among_the_samples_maps_and_methods(visit, report):
    with visit(report) as page:
        # The search takes long, so it gets a panel, and a hedonic index with its map.
        page.evaluate("""[...document.querySelectorAll("section.index, .card")]
            .filter(one => !/office|market values/i.test(one.querySelector("h2, h3").textContent))
            .forEach(one => one.remove())""")
        assert page.locator(".map").count()
        assert serious_faults(page) == []


def test_an_aggregate_shows_its_weights_strata_volumes_and_benchmark(visit, office_build):
    # The shares of 2022 come from a year with a thin cell, and are withheld.
    shares = office_build.rows(
        "select 100 * share from index_weights where year = 2021 order by share desc"
    )
    values = office_build.series("hpi")
    prices = [row["price"] for row in sales() if row["date"] == "2021-10-10"]
    with visit(office_build.output_dir / "current" / "public" / "report.html") as page:
        homes = section(page, office_build, "hpi")
        weights = cells(homes.locator(".weights"))
        assert {row[0] for row in weights} == {"North", "The South", ODD}
        assert [figure(row[1]) for row in weights] == pytest.approx(sum(shares, ()), abs=0.051)
        *strata, total = cells(homes.locator(".causes"))
        assert {row[0] for row in strata} == {"North", "The South", ODD}
        change = 100 * math.log(values.index_value["2021-Q4"] / values.index_value["2021-Q3"])
        # A public contribution is rounded to a tenth of a log point.
        assert (total[0], figure(total[-1])) == ("Index", round(change, 1))
        recent = {row[0][:7]: row for row in cells(homes.locator(".recent"))}
        imputed = 100 * values.imputed_share["2021-Q2"]
        assert figure(recent["Q2 2021"][-2]) == pytest.approx(imputed, abs=0.051)
        assert imputed > 10
        volumes = cells(homes.locator(".volumes"))[1]
        assert volumes[:3] == ["Q4 2021", "50", f"{sum(prices) / 1e6:.2f}m"]
        assert figure(volumes[-1]) == round(values.average_price["2021-Q4"], -3)
        [official] = traces(homes.locator("[data-chart=compare]"), "benchmark")
        assert official["y"][4] / official["y"][0] == pytest.approx(1.02**4, abs=0.002)
        assert homes.locator(".chosen .benchmark bdi").inner_text() == "Official <b>"
        homes.locator("[data-chart=compare]").press("End")
        readout = homes.locator("figure .readout").inner_text()
        assert "Official <b>, rescaled to this index (not its own figure): 11" in readout
        assert "Office <i> of Prices" in page.locator(".masthead").inner_text()
        assert "prices@example.org" in page.locator(".masthead").inner_text()
        for link in page.locator(".contents a").all():
            assert page.locator(link.get_attribute("href")).count() == 1
        assert "weighted mean of strata by region" in homes.inner_text()


def test_printing_draws_every_chart_and_no_table_passes_its_column(visit, report):
    record = """addEventListener("beforeprint", () => window.onPaper = {
        widths: [...document.querySelectorAll(".chart")].map(chart => chart.layout?.width),
        closed: document.querySelectorAll("details:not([open], .stays-folded)").length,
    })"""
    with visit(report) as page:
        page.evaluate(record)
        pdf = page.pdf(format="A4")
        on_paper = page.evaluate("onPaper")
        assert set(on_paper["widths"]) == {260, 325, 680}
        assert on_paper["closed"] == 0
        assert len(re.findall(rb"/Type /Page\b", pdf)) > page.locator("section.index").count()
        assert page.locator("details[open]").count() == 0
        assert_fits_paper(page)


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
