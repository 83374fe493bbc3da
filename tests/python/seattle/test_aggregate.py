import pandas as pd
import pytest

from builds import shared


def test_definitions_reproduce_every_column_of_the_reference(seattle_build):
    expected = pd.read_csv(shared("seattle/aggregate.csv"), index_col="period")

    for column in expected.columns:
        series = ("aggregate", column.replace("community", "area"))
        found = seattle_build.series(*(("aggregate_2015",) if column == "all_2015" else series))
        assert found.index_value.to_dict() == pytest.approx(expected[column].to_dict(), abs=1e-6)
