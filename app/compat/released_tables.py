"""The released `TrialData` has a field for each of two own tables. These are their roles."""

READINGS, FEED = "diagnostic.readings", "diagnostic.prevalence"
