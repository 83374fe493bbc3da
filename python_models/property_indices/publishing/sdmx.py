"""`index_values` as SDMX-CSV 2.0, the form in which statistics offices exchange data."""

from pathlib import Path

from property_indices.publishing.exports import write_csv
from property_indices.report.build import Build

# FREQ and OBS_STATUS take their codes from SDMX's cross-domain code lists.
_OBSERVATIONS = """
    select
        'dataflow' as "STRUCTURE",
        'PROPERTY_INDICES:INDEX_VALUES(1.0)' as "STRUCTURE_ID",
        'I' as "ACTION",
        case series.frequency
            when 'monthly' then 'M' when 'quarterly' then 'Q' when 'half_yearly' then 'S' else 'A'
        end as "FREQ",
        index_values.index_id as "INDEX_ID",
        index_values.segment as "SEGMENT",
        index_values.period as "TIME_PERIOD",
        index_values.index_value as "OBS_VALUE",
        case
            when index_values.status = 'suppressed' then 'Q'
            when index_values.is_provisional then 'P'
            when index_values.status = 'ok' then 'A'
            when index_values.status = 'carried' then 'I'
            else 'E'
        end as "OBS_STATUS",
        'IX' as "UNIT_MEASURE",
        series.base_period as "BASE_PER",
        series.name || case when series.is_synthetic then ' (synthetic data)' else '' end
            as "TITLE",
        index_values.note as "COMMENT_OBS"
    from {index_values} as index_values
    inner join {index_series} as series using (index_id, segment)
    order by index_values.index_id, index_values.segment, index_values.period
"""


def write_sdmx(build: Build, path: Path) -> None:
    write_csv(build.connection, _OBSERVATIONS.format_map(build.relations), path)
