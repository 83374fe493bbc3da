import gzip
from pathlib import Path

import pytest

from property_indices.synthetic import dubai_layouts, planted_path
from property_indices.synthetic.folder import write_sample

ROOT = Path(__file__).parents[3]


def contents(directory, unpack=False):
    return {
        path.relative_to(directory): gzip.decompress(path.read_bytes())
        if unpack and path.suffix == ".gz"
        else path.read_bytes()
        for path in directory.rglob("*")
        if path.is_file() and not path.name.startswith(".")
    }


def differing(one, other):
    return [name for name in one | other if one.get(name) != other.get(name)]


def test_the_committed_sample_is_what_the_generator_writes(generated_sample):
    # Unpacked, since builds of zlib compress differently.
    stale = differing(contents(ROOT / "sample", True), contents(generated_sample, True))
    assert not stale, "Run: rm -r sample && propindex sample sample"


def test_a_second_run_gives_the_same_bytes(generated_sample, tmp_path):
    write_sample(tmp_path)
    assert not differing(contents(tmp_path), contents(generated_sample))


@pytest.mark.parametrize("rows", [8_000, 40_000])
def test_rows_sets_the_number_of_records(tmp_path, rows):
    write_sample(tmp_path, rows)
    files = contents(tmp_path / "dubai", True) | contents(tmp_path / "nigeria", True)
    assert sum(text.count(b"\n") - 1 for text in files.values()) == pytest.approx(rows, rel=0.1)


def test_planted_paths_are_rebased_and_averaged():
    assert planted_path("dubai_office", "2018-Q4") == pytest.approx(82)
    assert planted_path("dubai_office", "2018-Q4", base="2015-Q1") == pytest.approx(8200 / 106)
    assert planted_path("dubai_retail", "2018-S2") == pytest.approx(100 * (83 * 82 / 9900) ** 0.5)
    assert planted_path("dubai_residential", "2008-04", window=3) == pytest.approx(106)
    with pytest.raises(ValueError, match="no price for 2019-01"):
        planted_path("dubai_office", "2019-Q1")


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("pulse/transactions_raw_46_columns.csv", dubai_layouts.PULSE_COLUMNS),
        ("portal/transactions_2026-07-01.csv", dubai_layouts.WEBSITE_COLUMNS),
        ("ejari/rent_contracts_pulse_sample.csv", dubai_layouts.EJARI_COLUMNS),
        ("ejari/rents_portal_2026-07-01.csv.gz", dubai_layouts.EJARI_WEBSITE_COLUMNS),
    ],
)
def test_layouts_have_the_real_headers(name, columns):
    path = ROOT.parent / "shared/data/dubai/input" / name
    if not path.exists():
        pytest.skip("the real Land Department files are not here")
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8-sig") as file:
        assert file.readline().strip().split(",") == columns
