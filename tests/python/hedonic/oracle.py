"""The hedonic formulas again, on whole rows, with dense dummies and numpy's least squares."""

import numpy as np
import pandas as pd

NUMERIC = ["ln(area_sqm)", "baths", "height"]
CATEGORICAL = ["community", "tenure"]


def regressors(sales):
    numbers = pd.DataFrame({"one": 1.0, "area": np.log(sales.area_sqm)})
    numbers[["baths", "height"]] = sales[["baths", "height"]]
    return numbers.join(pd.get_dummies(sales[CATEGORICAL].fillna("?"))).to_numpy(float)


class Fit:
    def __init__(self, x, y):
        self.x, self.inverse = x, np.linalg.pinv(x, rcond=1e-11)
        self.b = self.inverse @ y
        self.freedom = len(y) - np.linalg.matrix_rank(x)
        self.noise = ((y - x @ self.b) ** 2).sum() / max(self.freedom, 1)

    def identifies(self, rows):
        return np.abs(rows @ self.inverse @ self.x - rows).max(axis=-1) < 1e-7

    def variance(self, point):
        return self.noise * ((point @ self.inverse) ** 2).sum()


def period_fits(sales, minimum, response=np.log):
    x, y = regressors(sales), response(sales.price.to_numpy())
    fits = {t: Fit(x[sales.year == t], y[sales.year == t]) for t in sorted(set(sales.year))}
    return {t: fit for t, fit in fits.items() if len(fit.x) >= minimum and fit.freedom > 0}


def mean_point(formula, before, after):
    """The regressors at which two fits are compared, or None."""
    own = {"laspeyres": [(before, after)], "paasche": [(after, before)]}
    sides = own.get(formula, own["laspeyres"] + own["paasche"])
    shared = [fit.x[other.identifies(fit.x)] for fit, other in sides]
    return np.mean([rows.mean(axis=0) for rows in shared], 0) if all(map(len, shared)) else None


def imputation(sales, formula, base, minimum, chained=False):
    """{year: (index, standard error)}."""
    fits = period_fits(sales, minimum)
    found = {base: (100.0, 0.0)}
    for years in ([t for t in fits if t > base], [t for t in fits if t < base][::-1]):
        last, points = base, {}
        for year in years:
            start, end = (min(last, year), max(last, year)) if chained else (base, year)
            point = mean_point(formula, fits[start], fits[end])
            if point is None:
                continue
            points = points if chained else {}
            points[year] = points.get(year, 0) + point
            points[last] = points.get(last, 0) - point
            change = sum(fits[t].b @ at for t, at in points.items())
            variance = sum(fits[t].variance(at) for t, at in points.items())
            found[year] = (100 * np.exp(change), np.sqrt(variance))
            last = year if chained else base
    return found


def characteristics(sales, base, minimum):
    fits = period_fits(sales, minimum, response=lambda price: price)
    found = {base: (100.0, 0.0)}
    for year, fit in fits.items():
        point = mean_point("laspeyres", fits[base], fit)
        if year != base and point is not None and min(fit.b @ point, fits[base].b @ point) > 0:
            variance = sum(f.variance(point) / (f.b @ point) ** 2 for f in (fit, fits[base]))
            found[year] = (100 * (fit.b @ point) / (fits[base].b @ point), np.sqrt(variance))
    return found


def time_dummy(sales, base, minimum):
    years = sorted(set(sales.year))
    dummies = (sales.year.to_numpy()[:, None] == np.array(years)).astype(float)
    fit = Fit(np.hstack([dummies, regressors(sales)]), np.log(sales.price.to_numpy()))
    found = {}
    for year in years:
        contrast = np.zeros(fit.x.shape[1])
        contrast[years.index(year)] += 1
        contrast[years.index(base)] -= 1
        if (sales.year == year).sum() >= minimum and fit.identifies(contrast):
            found[year] = (100 * np.exp(fit.b @ contrast), np.sqrt(fit.variance(contrast)))
    return found
