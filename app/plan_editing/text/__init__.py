"""The plan's YAML, which stays the record while forms change it."""
