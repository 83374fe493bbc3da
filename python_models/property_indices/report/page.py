"""Put the report's text, data and scripts into one file."""

import gc
import re
from functools import cache
from importlib.metadata import distribution
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from property_indices.report import formats, wording
from property_indices.report.build import Build
from property_indices.report.charts import chart_data
from property_indices.report.columns import audit_detail, plain
from property_indices.report.details import read_details, read_discontinued
from property_indices.report.indices import read_indices
from property_indices.report.maps import read_atlas
from property_indices.report.points import main_points
from property_indices.report.prose import definition_in_prose
from property_indices.report.review import read_reviews

_SCRIPTS = ("charts.js", "tables.js", "readouts.js", "page.js")
_FILES = "select * from {input_files} order by kind = 'reference', file"


def write_report(build: Build, path: Path) -> None:
    """The same results give the same bytes: the file holds no clock time and no folder's path."""
    path.write_text(_page(build), encoding="utf-8", newline="\n")
    # Jinja's macros and their context hold each other, and so every value of every series.
    gc.collect()


def _page(build: Build) -> str:
    indices = read_indices(build)
    details = read_details(build, indices)
    template = _environment().get_template("report.html.jinja")
    return template.render(
        as_of=build.settings.as_of,
        publisher=build.publisher,
        is_synthetic=build.is_synthetic,
        is_public=build.is_public,
        min_public_records=build.settings.min_public_records,
        warnings=[warning.message for warning in build.warnings if not warning.is_acknowledged],
        discontinued=read_discontinued(build, indices),
        indices=indices,
        details=details,
        reviews=read_reviews(build),
        atlas=read_atlas(build, indices),
        input_files=[] if build.is_public else build.rows(_FILES),
        chart_data=[chart_data(index, details[index.id], build.is_synthetic) for index in indices],
        style=_static("report.css"),
        scripts=[_plotly(), *map(_static, _SCRIPTS)],
    )


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters.update(formats.FILTERS)
    environment.filters.update(plain=plain, audit_detail=audit_detail)
    environment.globals.update(
        wording=wording, main_points=main_points, definition_in_prose=definition_in_prose
    )
    return environment


def _static(name: str) -> Markup:
    return Markup((files(__package__) / "static" / name).read_text(encoding="utf-8"))


def _plotly() -> Markup:
    """plotly.js, from the Python package that bundles it. Importing that package is slow."""
    bundle = distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    script = Path(str(bundle)).read_text(encoding="utf-8")
    # Either sequence, in one of its strings, would end or derail the script element.
    return Markup(re.sub(r"<(?=/script|!--)", r"\\x3C", script))
