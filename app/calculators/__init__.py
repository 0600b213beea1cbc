"""The statistics engine as named calculators: JSON in, JSON out."""
