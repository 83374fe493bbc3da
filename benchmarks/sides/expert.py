"""An expert's Fisher index: demeaning by location leaves a regression on five columns."""

import numpy as np
import pandas as pd

from benchmarks.sides.fisher import NUMERIC, Fit, print_index


def regress(rows: pd.DataFrame) -> Fit:
    columns = [*NUMERIC, "ln_price"]
    means = rows.groupby("location")[columns].mean()
    within = rows[columns].to_numpy() - means.to_numpy()[rows["location"].cat.codes]
    solution = np.linalg.lstsq(within[:, :-1], within[:, -1])[0]
    slopes: pd.Series[float] = pd.Series(solution.tolist(), index=NUMERIC)
    means.index = means.index.astype(str)
    return slopes, means["ln_price"] - means[NUMERIC] @ slopes


if __name__ == "__main__":
    print_index(regress)
