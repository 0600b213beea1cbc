"""The analyses that a plan lists in support of its rules."""
