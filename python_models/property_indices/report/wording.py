"""The plain words that the report uses for the tables' codes."""

PERIODS = {"monthly": "month", "quarterly": "quarter", "half_yearly": "half-year", "annual": "year"}

METHODS = {
    "hedonic": (
        "Mix-adjusted (hedonic)",
        "Regressions of price on the properties' characteristics compare like with like, so that"
        " a change in what was sold does not pass for a change in prices.",
    ),
    "median": (
        "Typical price",
        "It follows the typical price of each period's records, so a change in what was sold can"
        " move it as well as a change in prices.",
    ),
    "stock_weighted": (
        "Stock-weighted",
        "Average prices in each city and category are weighted by the floor area that stands"
        " there, so that it follows the value of the whole stock. Prices, and the numbers of"
        " deals, are pooled over the definition's window of periods.",
    ),
    "repeat_sales": (
        "Repeat sales",
        "It compares each property's price with its own price at an earlier sale.",
    ),
    "spar": (
        "Sale price to appraisal ratio",
        "It compares each period's sale prices with the appraised values of the same properties.",
    ),
    "panel": (
        "Panel of valuers",
        "Valuers price the same notional buildings each period. It rests on their opinions, not"
        " on deals.",
    ),
    "appraisal": (
        "Appraisal-based",
        "It follows the valuations of the same properties from one period to the next.",
    ),
}

# What `observations` counts, where it is not deals.
COUNTED = {"panel": "returns", "appraisal": "properties", "repeat_sales": "pairs"}

STATUSES = {
    "ok": "",
    "carried": "thin: carried forward",
    "widened": "thin: window widened",
    "combined": "thin: cells combined",
    "modelled": "modelled",
    "suppressed": "no value",
}

# In the order in which they are applied.
REASONS = {
    "unreadable": "Could not be read",
    "withdrawn": "Withdrawn by a correction",
    "incomplete": "Incomplete",
    "after_as_of": "Dated or reported after the cut-off",
    "duplicate": "Duplicates",
    "unclassified": "Kind of property unknown",
    "out_of_scope": "Outside this index's scope",
    "late": "Reported late",
    "superseded": "Superseded by stronger evidence",
    "outside_limits": "Outside the limits",
    "outlier": "Trimmed as outliers",
    "unpaired": "No second sale to pair with",
}

METRICS = {
    "median_absolute_error": "Median error on held-out records",
    "volatility": "Volatility of the changes",
    "mean_absolute_revision": "Mean absolute revision",
}
