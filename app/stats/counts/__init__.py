"""Counts of events over each subject's time at risk."""
