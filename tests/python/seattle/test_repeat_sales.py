import pandas as pd
import pytest

from builds import shared


@pytest.mark.parametrize(
    ("prefix", "file", "pair_count"),
    [("pairs", "repeat_sales.csv", 4767), ("gap8", "repeat_sales_gap8.csv", 2978)],
)
def test_definitions_reproduce_every_column_of_the_reference(
    seattle_build, prefix, file, pair_count
):
    expected = pd.read_csv(shared(f"seattle/{file}"), index_col="period")

    for column in expected.columns:
        series = seattle_build.series(f"{prefix}_{column.removesuffix('_se')}")
        found = series.standard_error if column.endswith("_se") else series.index_value
        assert found.to_dict() == pytest.approx(expected[column].to_dict(), abs=1e-6), column
        assert series.observations.sum() == 2 * pair_count


def test_case_shiller_says_when_negative_variances_make_it_bmn(seattle_build):
    notes = dict(seattle_build.rows("select index_id, note from index_series"))
    weighted, plain = (seattle_build.series(f"pairs_{name}") for name in ("case_shiller", "bmn"))

    assert list(weighted.index_value) == list(plain.index_value)
    assert "The formula is bmn" in notes["pairs_case_shiller"]
    assert notes["gap8_case_shiller"] is None
