"""The plain words that the report uses for the tables' codes."""

NOT_OFFICIAL = (
    "Computed with property_indices. It implements published methods, but these figures are not the"
    " official indices of those methods' publishers, who have not reviewed or endorsed them."
)

PERIODS = {"monthly": "month", "quarterly": "quarter", "half_yearly": "half-year", "annual": "year"}

STATUSES = {
    "ok": "",
    "carried": "thin: carried forward",
    "widened": "thin: window widened",
    "combined": "thin: cells combined",
    "modelled": "modelled",
    "imputed": "thin: imputed",
    "suppressed": "no value",
}

# In the order in which they are applied.
REASONS = {
    "unreadable": "Could not be read",
    "withdrawn": "Withdrawn or deleted",
    "incomplete": "Incomplete",
    "after_as_of": "Dated or reported after the cut-off",
    "multi_property": "Part of a sale of several properties",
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
