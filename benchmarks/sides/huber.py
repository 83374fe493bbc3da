"""The baseline's Fisher index, with statsmodels' Huber estimate in each quarter."""

import pandas as pd
import statsmodels.api as sm

from benchmarks.sides.fisher import NUMERIC, Fit, print_index


def regress(rows: pd.DataFrame) -> Fit:
    dummies = pd.get_dummies(rows["location"], dtype=float)
    model = sm.RLM(rows["ln_price"], pd.concat([rows[NUMERIC], dummies], axis=1))
    estimates = model.fit(conv="coefs", tol=1e-5).params
    return estimates[NUMERIC], estimates.drop(NUMERIC)


if __name__ == "__main__":
    print_index(regress)
