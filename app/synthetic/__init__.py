"""The examples: a plan each, and seeded synthetic data to go with it."""
