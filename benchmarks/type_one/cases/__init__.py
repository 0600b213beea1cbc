"""A module for each kind of endpoint, with its `CASES`."""
