"""Outcomes on an ordered scale of grades."""
