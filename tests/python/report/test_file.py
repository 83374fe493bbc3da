"""What can be checked of the report without a browser."""

import subprocess
import sys
from datetime import date

import pytest
import yaml

from builds import ROOT
from property_indices.report import formats
from property_indices.report.outlines import draw_outlines, frame
from report.pages import square


def test_the_same_results_in_another_order_give_the_same_bytes(write):
    names = ["index_values", "index_series", "audit_summary", "hedonic_coefficients"]
    names += ["input_files", "int_communities", "int_observation_counts", "index_places"]
    schemas = {name: "main_work" if name.startswith("int_") else "main" for name in names}
    shuffled = {
        name: f"select * from {schema}.{name} as t order by hash(t)"
        for name, schema in schemas.items()
    }

    assert write(tables=shuffled).read_bytes() == write().read_bytes()


def test_the_report_names_no_folder(write, sample_build):
    page = write().read_text("utf-8")

    assert str(ROOT) not in page
    assert str(sample_build.output_dir.parent) not in page


def test_only_synthetic_input_is_labelled_so(write):
    assert "These figures describe no real market" in write().read_text("utf-8")
    assert "synthetic data" not in write(is_synthetic=False).read_text("utf-8").lower()


def test_importing_the_report_loads_no_heavy_library():
    code = "import sys, property_indices.report; print(*{'plotly', 'shapely'} & set(sys.modules))"
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT / "python_models", capture_output=True, check=True
    )

    assert done.stdout.strip() == b""


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (formats.change(1.26), "+1.3%"),
        (formats.change(-12.34), "−12.3%"),
        (formats.change(-0.04), "0.0%"),
        (formats.change(None), "–"),
        (formats.number(float("inf")), "–"),
        (formats.significant(1234567.8), "1,234,568"),
        (formats.significant(-0.00012345), "−0.000123"),
        (formats.period("2024-03"), "March 2024"),
        (formats.period("2024-S2"), "H2 2024"),
        (formats.period_in_prose("2024-Q3"), "the third quarter of 2024"),
        (formats.period_in_prose("2024"), "2024"),
        (formats.day(date(2024, 3, 1)), "1 March 2024"),
    ],
)
def test_figures_are_written_for_readers(written, expected):
    assert written == expected


def test_a_definition_is_shown_as_a_user_would_write_it():
    unset = {"in": [], "not": [], "min": None, "max": None}
    where = {"category": unset | {"in": ["house"]}, "age": unset | {"min": 0}}
    names = {"id": "homes", "name": "Homes", "method": "median", "frequency": "annual"}

    shown = formats.as_yaml({"limits": None, "by": [], "chained": False, "where": where, **names})

    short = {"category": ["house"], "age": {"min": 0}}
    assert yaml.safe_load(shown) == {**names, "chained": False, "where": short}


def test_north_is_up_and_a_degree_of_longitude_shrinks_with_latitude():
    south, north = draw_outlines([square(10, 60), square(10, 60.02)])

    left, top, right, bottom = south.bounds
    assert (right - left) / (bottom - top) == pytest.approx(0.5, abs=0.001)
    assert north.middle[1] < south.middle[1]


def test_a_far_off_community_does_not_shrink_the_map():
    city = [square(55 + column / 100, 25 + row / 100) for column in range(5) for row in range(5)]
    outlines = draw_outlines([*city, square(56, 25)])

    assert frame(outlines) == (frame(outlines[:-1])[0], 1)
