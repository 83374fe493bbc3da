"""The appraisal method: a portfolio's returns, from its valuations and cash flows."""
