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

ANNOUNCEMENTS = {
    "trend_change": "change of direction",
    "methodology_change": "change of method",
    "suspended": "suspension",
}
# Announcements of the whole index, or its headline, that belong among the main points.
MAIN_NOTICES = {
    "restatement": "The index is restated in this edition. The announcements give the reason.",
    "methodology_change": "The method has changed in this edition. The announcements say how.",
    "correction": "Some records have been corrected or withdrawn since the last release.",
    "suspended": "The index is suspended in some periods. The announcements give the reason.",
}

INPUTS = {"panel": "the returns of a panel of valuers", "appraisals": "appraisals of properties"}

FLAGS = {"arms_length": "at arm's length", "is_part_sale": "a sale of a part"}

EVIDENCE = {
    "closed": "a completed deal",
    "title_deed": "a title deed",
    "oqood": "an off-plan registration",
    "pending": "a pending deal",
    "valuation": "a valuation",
    "listing": "a listing",
    "off_market": "an off-market offer",
}

FORMULAS = {
    "fisher": "Fisher's",
    "laspeyres": "Laspeyres's",
    "paasche": "Paasche's",
    "characteristics": "that of average characteristics",
    "time_dummy": "the time dummy",
    "rolling_time_dummy": "the time dummy, in rolling windows",
    "repricing": "repricing",
    "geks": "GEKS",
    "case_shiller": "Case and Shiller's",
    "bmn": "Bailey, Muth and Nourse's",
    "arithmetic": "Shiller's arithmetic one",
}

REMEDIES = {
    "suppress": "not published",
    "carry": "replaced by the last value",
    "widen": "pooled with earlier periods",
    "combine": "combined with similar ones",
    "model": "drawn from a statistical model",
}
