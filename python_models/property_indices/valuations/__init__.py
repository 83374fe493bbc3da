"""Indices from opinions of value: a panel of valuers, or the appraisals of a portfolio."""
