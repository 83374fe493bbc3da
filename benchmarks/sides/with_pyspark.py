"""The Fisher index as a PySpark job: exact percentiles, one pass for sums, and algebra on those."""

import json
import sys
from itertools import combinations_with_replacement

import numpy as np
from pyspark.sql import SparkSession

VARIABLES = ["ln(area_sqm)", "floor_number", "age", "metro_km", "bedrooms", "ln(price)"]
PAIRS = list(combinations_with_replacement(range(len(VARIABLES)), 2))


def main(path: str, address: str) -> None:
    session = SparkSession.builder.remote(address).getOrCreate()
    session.read.parquet(path).createOrReplaceTempView("sales")
    [(prices, areas)] = session.sql(
        "select percentile(price, array(0.05, 0.95)), percentile(area_sqm, array(0.05, 0.95)) "
        "from sales"
    ).collect()
    numbers = ", ".join(f"double({one}) as x{at}" for at, one in enumerate(VARIABLES))
    sums = [f"sum(x{at})" for at in range(len(VARIABLES))] + [f"sum(x{a} * x{b})" for a, b in PAIRS]
    cells = session.sql(
        f"select year, quarter, community, count(*), {', '.join(sums)} from ("
        f"select year(date) as year, quarter(date) as quarter, community, {numbers} from sales "
        f"where price between {prices[0]} and {prices[1]} "
        f"and area_sqm between {areas[0]} and {areas[1]}) group by all"
    ).collect()
    quarters: dict[str, dict[str, list[float]]] = {}
    for year, quarter, community, *totals in cells:
        quarters.setdefault(f"{year}-Q{quarter}", {})[community] = totals

    fits = {}
    for name, places in quarters.items():
        table = np.array(list(places.values()))
        counts, totals, products = np.split(table, [1, 1 + len(VARIABLES)], axis=1)
        within = np.zeros((len(VARIABLES), len(VARIABLES)))
        for (a, b), total in zip(PAIRS, products.sum(axis=0), strict=True):
            within[a, b] = within[b, a] = total
        within -= totals.T @ (totals / counts)
        slopes = np.linalg.solve(within[:-1, :-1], within[:-1, -1])
        intercepts = (totals / counts) @ np.append(-slopes, 1)
        fits[name] = slopes, dict(zip(places, intercepts, strict=True))

    base, figures = min(quarters), {}
    for name, (slopes, intercepts) in fits.items():
        shared = sorted(intercepts.keys() & fits[base][1].keys())
        shifts = np.array([intercepts[one] - fits[base][1][one] for one in shared])
        change = 0.0
        for basket in (base, name):
            table = np.array([quarters[basket][one] for one in shared])
            by_slopes = table[:, 1 : len(VARIABLES)].sum(axis=0) @ (slopes - fits[base][0])
            change += (by_slopes + table[:, 0] @ shifts) / table[:, 0].sum() / 2
        figures[f"homes {name}"] = 100 * np.exp(change)
    print(json.dumps(figures))


if __name__ == "__main__":
    main(*sys.argv[1:])
