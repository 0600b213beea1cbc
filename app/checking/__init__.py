"""Checking a plan before a trial relies on it: its bounds, size and operating characteristics."""
