import re

import pandas as pd
import pytest
import yaml

from builds import ROOT, build, build_only, shared, write_config
from property_indices.synthetic import dubai_residential as planted
from property_indices.synthetic import planted_path


def test_the_median_index_recovers_the_planted_path(sample_build):
    found = sample_build.series("dubai_residential").index_value
    found = found.drop(["2009-09", "2009-10", "2009-11"])

    expected = {month: planted_path("dubai_residential", month, window=3) for month in found.index}

    assert len(found) == 33
    assert found.to_dict() == pytest.approx(expected, rel=0.015)


@pytest.mark.parametrize("index_id", ["dubai_residential_hedonic", "dubai_residential_rent"])
def test_the_hedonic_indices_recover_their_planted_paths(sample_build, index_id):
    found = sample_build.series(index_id).index_value

    expected = {month: planted_path(index_id, month) for month in found.index}

    assert len(found) == 36
    assert found.to_dict() == pytest.approx(expected, rel=0.005)


def test_a_change_of_mix_moves_only_the_median_index(sample_build):
    median, hedonic = (
        sample_build.series(index_id).change_pct[planted.MIX_ONLY_MONTH]
        for index_id in ("dubai_residential", "dubai_residential_hedonic")
    )

    assert median > 10
    assert abs(hedonic) < 0.5


def test_the_planted_discount_is_recovered(sample_build):
    query = "select year, discount from asking_discounts where index_id = 'dubai_residential'"
    expected = dict.fromkeys([2008, 2009, 2010], planted.ASKING_DISCOUNT)

    assert dict(sample_build.rows(query)) == pytest.approx(expected, abs=0.003)


def test_a_new_community_takes_its_first_month_as_its_base(sample_build):
    series = sample_build.series("dubai_residential", f"community={planted.LATE_COMMUNITY}")

    assert (series.index[0], series.index_value.iloc[0]) == (planted.LATE_COMMUNITY_START, 100)


def test_the_mix_has_six_kinds_and_adds_up_to_the_observations(sample_build):
    mix = sample_build.frame("select * from evidence_mix where index_id = 'dubai_residential'")
    headline = mix[mix.segment == "all"].groupby("period").observations.sum()

    assert mix.evidence.nunique() == 6
    assert headline.to_dict() == sample_build.series("dubai_residential").observations.to_dict()


def test_gross_yields_recover_the_planted_ones(sample_build):
    query = "select period, avg(gross_yield_pct) from gross_yields group by period"
    found = dict(sample_build.rows(query))

    expected = {month: 100 * planted.planted_gross_yield(month) for month in found}

    assert len(found) == 36
    assert found == pytest.approx(expected, rel=0.03)


def test_the_deals_planted_twice_are_merged(sample_build):
    query = "select count(*) from records where market = 'dubai' and exclusion_detail like ?"

    assert sample_build.rows(query, "same deal as %") == [(planted.REPORTED_TWICE,)]


@pytest.mark.slow
def test_the_family_builds_on_thin_real_files_and_marks_what_is_thin(tmp_path):
    config = write_config(tmp_path, include=["dubai_residential"])
    built = build(tmp_path, data_dir=shared("dubai/input"), config=config, as_of="2026-08-01")
    prices = built.series("dubai_residential")
    [(note,)] = built.rows(
        "select note from index_series where index_id = 'dubai_residential' and segment = 'all'"
    )

    assert "since 2008-01 has no value" in note
    assert (prices.index_value.isna() == (prices.observations < 10)).all()
    assert prices.index_value.count() > 150
    assert 1 <= built.series("dubai_residential_rent").index_value.count() <= 3
    assert 4 < built.rows("select median(gross_yield_pct) from gross_yields")[0][0] < 9


@pytest.mark.slow
def test_the_documented_annual_index_of_apartments_follows_the_published_one(tmp_path):
    page = (ROOT / "docs/families/dubai-residential.md").read_text(encoding="utf-8")
    section = page.split("## Against the Land Department's index")[1]
    document = yaml.safe_load(re.search(r"```yaml\n(.*?)```", section, re.DOTALL)[1])
    published = pd.read_csv(shared("dubai/dld_residential_sale_index.csv"))
    published = published.groupby(published.first_date_of_month.str[-4:]).flat_monthly_index.mean()

    config = write_config(tmp_path, **document)
    given = {"data_dir": shared("dubai/input"), "config": config, "as_of": "2026-08-01"}
    built = build_only(tmp_path, "index_values", **given)
    found = built.series("dubai_residential_hedonic").index_value

    gaps = (found - 100 * published / published["2016"]).loc["2011":"2020"].abs()
    assert gaps.count() == 10
    assert gaps.mean() <= 8
