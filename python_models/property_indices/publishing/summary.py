"""What a build prints at its end."""

from property_indices.report.build import Build

_LATEST = """
    select series.index_id, series.base_period, latest.period, latest.index_value,
        latest.is_provisional
    from {index_series} as series
    left join (
        select * from {index_values}
        where segment = 'all' and index_value is not null
        qualify row_number() over (partition by index_id order by period_start desc) = 1
    ) as latest on series.index_id = latest.index_id
    where series.segment = 'all'
    order by series.index_id
"""


def summarise(build: Build) -> str:
    """The latest value of each index, and where the results are."""
    rows = build.rows(_LATEST)
    width = max(len(row["index_id"]) for row in rows)
    lines = [f"Latest values{' (synthetic data)' if build.is_synthetic else ''}:"]
    for row in rows:
        figure = "no value"
        if row["index_value"] is not None:
            provisional = ", provisional" if row["is_provisional"] else ""
            figure = (
                f"{row['period']:<7} {row['index_value']:7.1f}  "
                f"({row['base_period']} = 100{provisional})"
            )
        lines.append(f"  {row['index_id']:<{width}}  {figure}")
    lines.append(f"Report: {build.settings.output_dir / 'current' / 'report.html'}")
    lines.append(f"Parquet and CSV: {build.settings.output_dir / 'current'}")
    database = build.rows(
        "select path from duckdb_databases() where database_name = current_database()"
    )
    lines.append(f"Every table: {database[0]['path']}")
    return "\n".join(lines)
