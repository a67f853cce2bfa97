"""Gaps, tables, statistics and verdicts: data frames in, data frames out."""
