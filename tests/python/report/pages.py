"""Read a report in the browser, and make up results for it to show."""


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
            select office.* exclude (segment, name, community, base_period, frequency), given.*
            from index_series as office cross join ({series}) as given
            where office.index_id = 'dubai_office' and office.segment = 'all'
        """,
        "index_values": f"""
            select * from index_values where false union all by name
            select 'dubai_office' as index_id, * from ({values})
        """,
    }
