import numpy as np
import pytest

VARIABLES = {"ln(area_sqm)", "age", "community", "view"}


def parts(built, index_id):
    query = "select * from index_contributions where index_id = ? and segment = 'all'"
    return built.frame(query, index_id).pivot(index="period", columns="factor", values="log_change")


def changes(values, homes):
    return values.groupby(homes.period).mean().diff().dropna()


@pytest.mark.parametrize("name", ["noisy", "awkward"])
def test_the_parts_add_up_to_the_change_in_the_geometric_mean(built, market, name, formula):
    values = built.series(f"{name}_{formula}").index_value.dropna()
    homes = market(name)
    homes = homes[homes.period.isin(values.index)]

    found = parts(built, f"{name}_{formula}")

    assert len(found) >= 4
    total = changes(np.log(homes.price), homes).to_dict()
    assert found.sum(axis=1).to_dict() == pytest.approx(total, abs=1e-9)
    assert list(found.price) == pytest.approx(list(np.log(values).diff().dropna()), abs=1e-12)
    # Only repricing compares the prices paid, not those fitted, over a part of a period's rows.
    is_partial = (name, formula) == ("awkward", "chained_repricing")
    assert ("unattributed" in found) == (formula == "characteristics" or is_partial)


def test_a_planted_shift_in_size_and_location_is_attributed_to_them(built, market, log_formula):
    homes = market("exact")
    planted = {
        "price": [0.03] * 4,
        "ln(area_sqm)": 0.8 * changes(np.log(homes.area_sqm), homes),
        "community": 0.5 * changes(homes.community == "north", homes),
        "age": [0] * 4,
        "view": [0] * 4,
    }

    found = parts(built, f"exact_{log_formula}")

    for factor, expected in planted.items():
        assert list(found[factor]) == pytest.approx(list(expected), abs=1e-7), factor


def test_the_linear_model_leaves_only_the_gap_between_the_two_means(built, market):
    homes = market("noisy")
    arithmetic = np.log(homes.groupby("period").price.mean()).diff().dropna()

    found = parts(built, "noisy_characteristics")

    gap = changes(np.log(homes.price), homes) - arithmetic
    assert list(found.unattributed) == pytest.approx(list(gap), abs=1e-8)


def test_a_community_outside_the_common_support_is_still_attributed(built):
    found = parts(built, "awkward_fisher").loc["2020-Q3"].dropna()

    assert set(found.index) == {"price", *VARIABLES}
    # A fifth of the sales are on the new island, at three times the price.
    assert found.community == pytest.approx(np.log(3) / 5, abs=0.1)


def test_confounded_variables_share_a_row(built):
    found = parts(built, "awkward_fisher").loc["2020-Q4"].dropna()

    assert set(found.index) == {"price", "ln(area_sqm)", "age", "community + view"}


def test_a_change_spans_periods_that_are_thin_or_suspended(built):
    values = built.series("suspended").index_value

    found = parts(built, "suspended")

    assert list(found.index) == ["2020-Q3", "2020-Q4", "2021-Q2"]
    assert found.price["2020-Q3"] == pytest.approx(np.log(values["2020-Q3"] / 100))


def test_a_widened_period_is_explained_by_its_pooled_records(built, market):
    homes = market("awkward")
    logs = np.log(homes.price)
    pooled, before = homes.period.isin(["2020-Q4", "2021-Q1"]), homes.period == "2020-Q4"

    found = parts(built, "widened").loc["2021-Q1"]

    assert found.sum() == pytest.approx(logs[pooled].mean() - logs[before].mean(), abs=1e-9)


@pytest.mark.parametrize("index_id", ["nigeria_sale", "cyprus_value"])
def test_cells_add_up_to_the_change_of_their_index(sample_build, index_id):
    expected = np.log(sample_build.series(index_id).index_value).diff().dropna()

    found = parts(sample_build, index_id)

    assert len(found.columns) > 1
    assert found.sum(axis=1).to_dict() == pytest.approx(expected.to_dict(), abs=1e-9)
