"""What `init` writes is built as it is, and held against a planted or an official index."""

import numpy as np
import pytest

from builds import build, shared
from cli.together import build_each, copy_in, init

pytestmark = pytest.mark.slow

WITH_PAIRS = ["flats_share_street_number", "mistyped_year_base"]
CASES = [
    *WITH_PAIRS,
    *("floor_column", "median_lags", "thin_start_drops_city", "stray_dates_drop_place"),
    *("stray_dates_make_annual", "tax_district", "small_shared_deeds", "built_after_sale"),
    *("rooms_blank_in_a_third", "swedish_months"),
]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    work = tmp_path_factory.mktemp("init")
    for folder in (*(f"../cases/{name}" for name in CASES), "registries/uk", "registries/france"):
        copy_in(work, shared(folder))
    return build_each(work)


def test_every_index_of_every_case_finds_the_planted_one(built):
    found = built.rows(
        "select index_id, list(index_value order by period) from index_values "
        "where segment = 'all' and not regexp_matches(index_id, '^(uk|france)_') group by 1"
    )

    wanted = [f"{name}_prices" for name in CASES] + [f"{name}_repeat_sales" for name in WITH_PAIRS]
    assert dict(found) == dict.fromkeys(wanted, pytest.approx([100, 110, 120, 130], abs=1))


def test_the_real_registries_need_no_editing(built):
    hedonic, repeats = (built.series(f"uk_{name}") for name in ("prices", "repeat_sales"))
    usable = "from records where market = 'france' and exclusion is null"

    assert hedonic.index_value["2022-Q2"] == pytest.approx(repeats.index_value["2022-Q2"], rel=0.15)
    assert built.rows(f"select count(*), sum(price), sum(area_sqm) {usable}") == [
        (28, 4502801, 2729)
    ]


def test_irelands_register_comes_near_the_official_index(tmp_path):
    copy_in(tmp_path, shared("ireland_streets"))
    folder = tmp_path / "input" / "ireland_streets"
    init(folder)

    found = build(tmp_path, data_dir=folder).frame(
        "select 100 * ln(any_value(index_value) / avg(value)) as gap "
        "from index_values join read_csv(?) on date_trunc('quarter', date) = period_start "
        "where index_values.segment = 'all' group by period order by period",
        str(folder / "reference" / "benchmarks.csv"),
    )

    gaps = (found.gap - found.gap.mean(), found.gap.diff(), found.gap.diff(4))
    level, quarter, year = (np.sqrt((one**2).mean()) for one in gaps)
    assert len(found) == 32
    assert (level < 3.0, quarter < 1.7, year < 2.1) == (True,) * 3, (level, quarter, year)
