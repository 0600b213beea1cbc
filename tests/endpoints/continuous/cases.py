"""A continuous endpoint, with data for it."""

# R's `sleep` dataset.
SLEEP = {
    "arm": ["C"] * 10 + ["T"] * 10,
    "y": [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0, 1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4],
}
CONTINUOUS = {"label": "Sleep", "type": "continuous", "column": "y", "better": "higher"}
