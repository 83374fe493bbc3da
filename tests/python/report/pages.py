"""Read a report in the browser, and make up results for it to show."""

import html
import re

import shapely
from axe_playwright_python.sync_playwright import Axe

# The cells that reach beyond the screen, or beyond the box that their table scrolls in.
CUT_CELLS = """[...document.querySelectorAll("td")].filter(cell => {
    const box = cell.closest("table").parentElement.getBoundingClientRect();
    return cell.getBoundingClientRect().right > Math.min(innerWidth, box.right) + 1;
})"""


# On paper: the tables that are wider than their column or the page, and the blocks that overlap.
OVERFLOWS = """() => {
    dispatchEvent(new Event("beforeprint"));
    const box = (one) => one.getBoundingClientRect();
    const tables = [...document.querySelectorAll("table")].filter(one => one.checkVisibility());
    const wide = tables.filter(table =>
        box(table).right > Math.min(innerWidth, box(table.parentElement).right) + 1);
    const covered = tables.filter(one => tables.some(other => one !== other
        && box(one).right > box(other).left + 1 && box(one).left < box(other).right - 1
        && box(one).bottom > box(other).top + 1 && box(one).top < box(other).bottom - 1));
    return {count: tables.length, faults: [...wide, ...covered].map(table => table.className)};
}"""
# The width within the margins, in pixels.
PAPERS = {"A4": 680, "Letter": 702}


def assert_fits_paper(page):
    page.emulate_media(media="print")
    for width in PAPERS.values():
        page.set_viewport_size({"width": width, "height": 1000})
        found = page.evaluate(OVERFLOWS)
        assert found["count"] > 2
        assert found["faults"] == []


def main_points(path):
    """The sentences of each index, by its name. It needs no browser."""
    page = path.read_text("utf-8")

    def text(markup):
        return html.unescape(re.sub("<[^>]*>", "", markup))

    cards = re.findall(r'<article class="card".*?<h3.*?>(.*?)</h3>(.*?)</ul>', page, re.DOTALL)
    return {
        text(name): list(map(text, re.findall("<li>(.*?)</li>", points))) for name, points in cards
    }


def square(longitude, latitude):
    """An outline as GeoJSON."""
    return shapely.to_geojson(shapely.box(longitude, latitude, longitude + 0.01, latitude + 0.01))


def serious_faults(page):
    found = Axe().run(page).response["violations"]
    return [
        (fault["id"], fault["nodes"][0]["html"][:200], fault["nodes"][0]["failureSummary"])
        for fault in found
        if fault["impact"] in ("serious", "critical")
    ]


def cells(table):
    """The text of a table's rows below its header."""
    return table.locator("tbody tr, tfoot tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(c => c.innerText.replace(/\\s+/g, ' ').trim()))"
    )


def drawn(chart):
    """Scroll to a chart, wait until it is drawn, and give its traces."""
    chart.scroll_into_view_if_needed()
    chart.locator(".scatterlayer .trace").first.wait_for(state="attached")
    return chart.evaluate("chart => chart.data")


def assert_all_drawn(page):
    """A window as tall as the page brings every chart near at once, quicker than scrolling."""
    page.set_viewport_size({"width": 1200, "height": page.evaluate("document.body.scrollHeight")})
    page.locator(".chart .main-svg").first.wait_for(state="attached")
    page.locator(".chart:not(:has(.scatterlayer .point))").first.wait_for(state="detached")


def traces(chart, kind):
    return [trace for trace in drawn(chart) if trace["meta"] == kind]


def one_index(series, values):
    """Tables for a build whose only index is `dubai_office`, with made-up series and values.

    `series` and `values` are queries that give the columns that matter. Other columns are null.
    """
    return {
        "index_series": f"""
            select * from index_series where false union all by name
            select office.* exclude (segment, name, label, community, base_period, frequency)
            replace (
                replace(office.definition, '"by":[]', '"by":[["community"]]') as definition
            ), given.*,
                if(given.segment = 'all', 'All', given.segment[len('community=') + 1:]) as label
            from index_series as office cross join ({series}) as given
            where office.index_id = 'dubai_office' and office.segment = 'all'
        """,
        "index_places": "select * from index_places where false",
        "announcements": "select * from announcements where false",
        "index_values": f"""
            select * from index_values where false union all by name
            select 'dubai_office' as index_id, * from ({values})
        """,
    }


# The columns of a made-up place that has only an outline.
NO_POINT = "null::double as latitude, null::double as longitude"
