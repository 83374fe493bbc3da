"""Read a report in the browser, and make up results for it to show."""

from axe_playwright_python.sync_playwright import Axe

# The cells that reach beyond the screen, or beyond the box that their table scrolls in.
CUT_CELLS = """[...document.querySelectorAll("td")].filter(cell => {
    const box = cell.closest("table").parentElement.getBoundingClientRect();
    return cell.getBoundingClientRect().right > Math.min(innerWidth, box.right) + 1;
})"""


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
            select office.* exclude (segment, name, community, base_period, frequency) replace (
                replace(office.definition, '"by":[]', '"by":[["community"]]') as definition
            ), given.*
            from index_series as office cross join ({series}) as given
            where office.index_id = 'dubai_office' and office.segment = 'all'
        """,
        "announcements": "select * from announcements where false",
        "index_values": f"""
            select * from index_values where false union all by name
            select 'dubai_office' as index_id, * from ({values})
        """,
    }
