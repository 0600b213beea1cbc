"""The statistics service: a plan and tables, with or without a key, to results."""
