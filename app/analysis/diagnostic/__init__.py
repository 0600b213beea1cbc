"""Trials of diagnostic accuracy. Only `prevalence` is on the open side."""
