"""The index values and weights as SDMX that another system can load, with their structure.

The data is SDMX-CSV 2.0, and the structure SDMX-ML 2.1. An id depends on its own name alone, so it
is the same in every release.
"""

import hashlib
import re
import unicodedata
from dataclasses import replace
from pathlib import Path

import pyarrow as pa
from jinja2 import Environment, PackageLoader, StrictUndefined

from property_indices.engine.series import segment_key
from property_indices.publishing.exports import write_csv
from property_indices.report.build import Build

AGENCY, FLOW, WEIGHTS_FLOW = "PROPERTY_INDICES", "PRICE_INDICES", "WEIGHTS"

_PLAIN = re.compile(r"[a-z0-9]+( [a-z0-9]+)*")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# FREQ, OBS_STATUS and UNIT_MEASURE take their codes from SDMX's cross-domain code lists.
_FIXED_CODES = {
    "FREQ": {"A": "Annual", "S": "Half-yearly", "Q": "Quarterly", "M": "Monthly"},
    "OBS_STATUS": {
        "A": "Normal value",
        "E": "Estimated value: imputed, carried, pooled or modelled by the sender",
        "P": "Provisional value",
        "Q": "Missing value; suppressed",
    },
    "UNIT_MEASURE": {"IX": "Index", "PN": "Pure number: a share of 1"},
    "IS_FINAL": {"true": "The value will not be revised", "false": "The value may be revised"},
    "QUALITY": {"good": "Good", "fair": "Fair", "poor": "Poor"},
}
_CONCEPTS = {
    "FREQ": "Frequency",
    "INDEX_ID": "Index",
    "SEGMENT": "Segment",
    "TIME_PERIOD": "Time period",
    "OBS_VALUE": "Index value, or share of weight",
    "OBS_STATUS": "Observation status",
    "IS_FINAL": "Final",
    "QUALITY": "Quality",
    "COMMENT_OBS": "Comment",
    "UNIT_MEASURE": "Unit of measure",
    "BASE_PER": "Base period",
    "TITLE": "Title",
}

# What the last release had. A public build has it as a table, without the private series.
RELEASED_KEYS = """
    select index_id, segment, name, period
    from {loaded_released_values}
    inner join {loaded_released_series} using (as_of, index_id, segment)
    where as_of in (select previous_as_of from {loaded_publication})
"""
_SERIES = """
    select index_id, segment, name, 0 as age from {index_series}
    union
    select index_id, segment, name, 1 from {released_keys}
    union
    select distinct index_id, stratum, null, 2 from {index_weights}
    order by age, index_id, segment != 'all', segment
"""
_WEIGHTS = f"""
    select
        'dataflow' as "STRUCTURE",
        '{AGENCY}:{WEIGHTS_FLOW}(1.0)' as "STRUCTURE_ID",
        'R' as "ACTION",
        'A' as "FREQ",
        index_code as "INDEX_ID",
        segment_code as "SEGMENT",
        year as "TIME_PERIOD",
        share as "OBS_VALUE",
        if(share is null, 'Q', 'A') as "OBS_STATUS",
        null as "IS_FINAL",
        null as "QUALITY",
        null as "COMMENT_OBS",
        'PN' as "UNIT_MEASURE",
        null as "BASE_PER",
        null as "TITLE"
    from (select *, stratum as segment from {{index_weights}})
    inner join sdmx_codes using (index_id, segment)
    order by index_code, segment_code, year
"""
_OBSERVATIONS = f"""
    with present as (
        select
            codes.index_code, codes.segment_code, points.index_id, points.segment, points.period,
            points.index_value,
            case
                when points.index_value is null then 'Q'
                when points.status != 'ok' then 'E'
                when points.is_provisional then 'P'
                else 'A'
            end as status,
            points.is_final, points.quality, points.note, 'IX' as unit, series.base_period,
            series.name || if(series.is_synthetic, ' (synthetic data)', '') as title
        from {{index_values}} as points
        inner join {{index_series}} as series using (index_id, segment)
        inner join sdmx_codes as codes using (index_id, segment)
    ),

    vanished as (
        select index_code, segment_code, period
        from {{released_keys}}
        inner join sdmx_codes using (index_id, segment)
        except
        select index_code, segment_code, period from present
    )

    select
        'dataflow' as "STRUCTURE",
        '{AGENCY}:{FLOW}(1.0)' as "STRUCTURE_ID",
        action as "ACTION",
        case
            when period like '%-Q_' then 'Q' when period like '%-S_' then 'S'
            when period like '%-__' then 'M' else 'A'
        end as "FREQ",
        index_code as "INDEX_ID",
        segment_code as "SEGMENT",
        period as "TIME_PERIOD",
        index_value as "OBS_VALUE",
        status as "OBS_STATUS",
        is_final as "IS_FINAL",
        quality as "QUALITY",
        note as "COMMENT_OBS",
        unit as "UNIT_MEASURE",
        base_period as "BASE_PER",
        title as "TITLE"
    from (
        select *, 'R' as action from present
        union all by name
        select *, 'D' as action from vanished
    ) as given
    order by action desc, given.index_id, given.segment, index_code, segment_code, period
"""


def write_sdmx(build: Build, folder: Path) -> None:
    """It replaces every observation (`R`), and then deletes those that have gone (`D`)."""
    if not build.is_public:
        released = f"({RELEASED_KEYS.format_map(build.relations)})"
        build = replace(build, relations=build.relations | {"released_keys": released})
    series = build.rows(_SERIES)
    names = {(row["index_id"], row["segment"]): row["name"] for row in reversed(series)}
    indices: dict[str, str] = {}
    segments = {"_T": "All"}
    rows = []
    for index_id, segment in dict.fromkeys((row["index_id"], row["segment"]) for row in series):
        codes = {"index_code": index_code(index_id), "segment_code": segment_code(segment)}
        indices.setdefault(codes["index_code"], names.get((index_id, "all"), index_id))
        segments.setdefault(codes["segment_code"], segment)
        rows.append({"index_id": index_id, "segment": segment} | codes)

    build.connection.register("sdmx_codes", pa.Table.from_pylist(rows))
    try:
        for name, query in (("index_values", _OBSERVATIONS), ("index_weights", _WEIGHTS)):
            path = folder / f"{name}.sdmx.csv"
            write_csv(build.connection, query.format_map(build.relations), path)
    finally:
        build.connection.unregister("sdmx_codes")

    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    text = environment.get_template("structure.xml.jinja").render(
        agency=AGENCY,
        flow=FLOW,
        weights_flow=WEIGHTS_FLOW,
        as_of=build.settings.as_of,
        is_synthetic=build.is_synthetic,
        concepts=_CONCEPTS,
        codelists=_FIXED_CODES | {"INDEX_ID": indices, "SEGMENT": segments},
    )
    (folder / "structure.sdmx.xml").write_text(_NOT_XML.sub(" ", text), "utf-8", newline="\n")


def index_code(index_id: str) -> str:
    """The id itself, if SDMX allows it."""
    is_valid = re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]*", index_id)
    return index_id if is_valid else _with_digest(index_id)


def segment_code(segment: str) -> str:
    """`city=Lagos|category=office` as `CITY-LAGOS__CATEGORY-OFFICE`, however it is spelled."""
    if segment == "all":
        return "_T"
    key = segment_key(segment)
    pairs = [part.partition("=") for part in key.split("|")]
    if all(
        _PLAIN.fullmatch(column.replace("_", " ")) and " " not in column and _PLAIN.fullmatch(value)
        for column, _, value in pairs
    ):
        return key.upper().replace(" ", "_").replace("=", "-").replace("|", "__")
    return _with_digest(key)


def _with_digest(name: str) -> str:
    """What can be kept of a name, then `$` and a digest, which no other kind of id has."""
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    words = "_".join(re.findall(r"[A-Z0-9]+", letters.upper()))[:60]
    return f"{words or 'X'}${hashlib.sha256(name.encode()).hexdigest()[:10].upper()}"
