"""`public/`: what it holds, and what it must not."""

import json
import zipfile

import pandas as pd
import pyarrow.parquet as pq
import pytest

from builds import load, write_config, write_csv
from office import AS_OF, BROKER, ODD, STREET, sales
from release_story import contents


@pytest.fixture(scope="module")
def public(office_build):
    return office_build.output_dir / "current" / "public"


def table(folder, name):
    return pd.read_parquet(folder / f"{name}.parquet")


def all_text(folder):
    texts = []
    for path in folder.iterdir():
        if path.suffix == ".parquet":
            texts.append(str(pq.read_table(path).to_pylist()))
        elif path.suffix == ".xlsx":
            with zipfile.ZipFile(path) as book:
                texts += [book.read(name).decode() for name in book.namelist()]
        else:
            texts.append(path.read_text("utf-8"))
    return "\n".join(texts).lower()


def test_it_names_no_deal_address_source_or_file(public, tmp_path):
    text = all_text(public)

    for name in (BROKER[:5], "Registry Annex", "Hidden Firm", STREET, "deed-", "sales.csv"):
        assert name.lower() not in text
    assert BROKER[:5] in (public.parent / "report.html").read_text("utf-8")
    assert set(table(public, "index_series").index_id) == {
        "hpi",
        "measured",
        "brokers: 1/2",
        "loose",
    }


def test_the_samples_names_no_valuer_and_no_broker(sample_build):
    text = all_text(sample_build.output_dir / "current" / "public")
    valuers = sample_build.rows("select distinct valuer from panel_valuers")
    sources = sample_build.rows("select distinct source from records where len(source) > 5")

    assert valuers
    assert sources
    assert [name for (name,) in valuers + sources if name.lower() in text] == []
    assert "synthetic data" in text


def test_the_index_values_are_those_of_the_build(public):
    own = table(public.parent, "index_values").query("not segment.str.startswith('source=')")
    money = ["level", "average_price"]

    pd.testing.assert_frame_equal(
        table(public, "index_values").drop(columns=money),
        own.drop(columns=money).reset_index(drop=True),
        check_like=True,
    )
    assert list(table(public, "index_weights")) == ["index_id", "year", "stratum", "share"]


def test_a_thin_total_is_withheld_with_those_that_would_give_it_away(public):
    volumes = table(public, "sales_volumes").set_index(["index_id", "segment", "period"])
    withheld = set(volumes.index[volumes.sales_value.isna()])
    second = [row["price"] for row in sales() if row["date"] == "2021-04-10"]

    thin = {
        (index_id, f"region={region}", "2021-Q2")
        for index_id in ("hpi", "loose")
        for region in (ODD, "South")
    }
    # One deal has no area, so it is all that lies between two indices' totals.
    assert withheld == thin | {("measured", "all", "2020-Q3")}
    assert volumes.mean_price.isna().equals(volumes.sales_value.isna())
    assert volumes.sales_value["hpi", "all", "2021-Q2"] == sum(second)
    assert volumes.sales["hpi", f"region={ODD}", "2021-Q2"] == 2
    assert pd.isna(volumes.median_price["hpi", f"region={ODD}", "2021-Q2"])
    assert volumes.median_price["hpi", "region=South", "2021-Q2"] > 0


def test_a_level_is_withheld_wherever_it_would_give_a_thin_one_away(public):
    values = table(public, "index_values").set_index(["index_id", "segment"]).sort_index()
    medians = table(public, "sales_volumes").set_index(["index_id", "segment"]).sort_index()

    assert values.level["loose", f"region={ODD}"].isna().all()
    assert medians.median_price["loose", f"region={ODD}"].isna().all()
    assert values.level["loose", "region=South"].notna().all()
    assert values.average_price["hpi", "all"].notna().all()
    assert values.query("observations < 5")[["level", "average_price"]].isna().all(axis=None)


@pytest.mark.parametrize(("variables", "expected"), [({}, 10), ({"min_public_records": 3}, 3)])
def test_the_threshold_is_the_definitions_unless_a_var_gives_one(tmp_path, variables, expected):
    write_csv(tmp_path / "sales.csv", sales()[:3])
    write_config(tmp_path, min_public_records=10)

    [(settings,)] = load(tmp_path, **variables).sql("select settings from settings").fetchall()

    assert json.loads(settings)["min_public_records"] == expected


def test_a_release_has_the_same_folder_under_its_hashes(office_build, public):
    release = office_build.output_dir / "releases" / AS_OF

    assert contents(release / "public") == contents(public)
    assert '"public/report.html"' in (release / "manifest.json").read_text()
