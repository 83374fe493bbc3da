"""The aggregate as its page words it, a stratum and a quarter at a time, with no arrays."""

from statistics import fmean


def weights_of(own, filled, sales, first, year):
    """`own` and `filled` are by stratum and then quarter, and `sales` by stratum and year."""
    link = max(4 * year - 1, first)
    earlier = year if year == first // 4 else year - 1
    weights = {}
    for stratum, values in own.items():
        in_year = [value for quarter, value in values.items() if quarter // 4 == earlier]
        if in_year and link in filled[stratum]:
            weights[stratum] = sales[stratum, earlier] * filled[stratum][link] / fmean(in_year)
    return weights


def aggregate(own, sales, segments, fixed=None):
    """Each segment's values, and each year's weights, which `fixed` may give."""
    first, last = min(map(min, own.values())), max(map(max, own.values()))
    filled = {stratum: dict(values) for stratum, values in own.items()}
    weights, chains = {}, {name: {} for name in segments}
    found = {name: {} for name in segments}

    def mean(strata, quarter):
        total = sum(weight[one] * filled[one][quarter] / filled[one][link] for one in strata)
        return total / sum(weight[one] for one in strata)

    for quarter in range(first, last + 1):
        year = quarter // 4
        link = max(4 * year - 1, first)
        if year not in weights:
            weights[year] = fixed[year] if fixed else weights_of(own, filled, sales, first, year)
        weight = weights[year]
        donors = [one for one in weight if quarter in own[one]]
        for stratum, values in filled.items():
            if quarter not in values and quarter - 1 in values:
                groups = (
                    [one for one in donors if one[:size] == stratum[:size]] for size in (1, 0)
                )
                like = next(filter(None, groups), None)
                move = mean(like, quarter) / mean(like, quarter - 1) if like else 1
                values[quarter] = values[quarter - 1] * move
        for name, is_member in segments.items():
            members, chain = list(filter(is_member, weight)), chains[name]
            if members and not chain:
                chain[link] = found[name][link] = 100
            if chain:
                chain[quarter] = chain[link] * mean(members or weight, quarter)
            if members and donors:
                found[name][quarter] = chain[quarter]
    return found, weights
