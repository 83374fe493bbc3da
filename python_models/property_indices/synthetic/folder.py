"""Write the whole sample: every market, its settings and its label."""

from pathlib import Path

from property_indices.synthetic import (
    cyprus,
    dubai_commercial,
    dubai_places,
    dubai_residential,
    nigeria,
    portfolio,
)
from property_indices.synthetic.files import write_text

DEFAULT_ROWS = 26_000

SETTINGS = """\
# Every record in this folder is synthetic.
synthetic: true
include: [dubai_commercial, dubai_residential, nigeria, cyprus]
indices:
  - {id: portfolio_return, name: Portfolio total return, method: appraisal, by: [category]}
"""

README = """\
# Synthetic sample

**Everything in this folder is synthetic.** Prices, deals, buildings, addresses, brokers, valuers,
outlines and weights are invented, and say nothing about any real market. Only the layouts, the
registry's vocabulary and the names of communities and cities are real.

A seeded generator writes it into an empty folder: `propindex sample sample`. Change the generator,
not these files. `property_indices.synthetic.planted_path(index_id, period)` gives the true index.

| files | years | what is planted |
|---|---|---|
| `dubai/*commercial*` | 2015-2018 | prices fall by 23% while larger and better units sell, so the average price rises |
| `dubai/*special_cases*`, `*website*`, `*offices*` | 2017-2018 | sales that only Ejari, the building table or a zone can classify; unclassified plots, zero prices, gifts, mortgages, a lease to own, a share, and sales in both layouts |
| `dubai/*residential*`, `*evidence*` | 2008-2010 | a boom and a fall; asking prices 8% too high for a sale; a community that starts in 2009; in 2009-09 only the mix changes |
| `dubai/*homes*` | 2008-2010 | rents that start at a gross yield of 7%; cheaper renewals |
| `nigeria/` | 2010-2011 | deals that two brokers report, late reports, listings, extreme prices, and too few warehouse sales in Port Harcourt in mid-2011 |
| `panel/` | 2010-2012 | 46 points in Cyprus with three valuers each, one of whom is 20% too high |
| `appraisals/` | 2020-2023 | a portfolio that properties join and leave, with an income return of 1.25% a quarter |
| `reference/` | | buildings, places, outlines, a zone, two corrections, stock with one update, city weights |

The noise in prices sums to zero within each period and group, so the indices lie closer to the
planted paths than their intervals suggest.
"""  # noqa: E501


def write_sample(directory: Path, rows: int | None = None) -> None:
    """Write a `data_dir` of about `rows` records, replacing files of the same names.

    The panel, the portfolio and the special cases keep their size. Far fewer rows than the
    default leave periods thin.
    """
    scale = 1.0 if rows is None else rows / DEFAULT_ROWS
    write_text(directory / "README.md", README)
    write_text(directory / "indices.yml", SETTINGS)
    dubai_places.write(directory)
    cyprus.write(directory)
    portfolio.write(directory)
    for market in (dubai_commercial, dubai_residential, nigeria):
        market.write(directory, scale)
