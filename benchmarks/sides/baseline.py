"""A competent analyst's Fisher index: one statsmodels regression a quarter, on dummies."""

import pandas as pd
import statsmodels.api as sm

from benchmarks.sides.fisher import NUMERIC, Fit, print_index


def regress(rows: pd.DataFrame) -> Fit:
    dummies = pd.get_dummies(rows["location"], dtype=float)
    estimates = sm.OLS(rows["ln_price"], pd.concat([rows[NUMERIC], dummies], axis=1)).fit().params
    return estimates[NUMERIC], estimates.drop(NUMERIC)


if __name__ == "__main__":
    print_index(regress)
