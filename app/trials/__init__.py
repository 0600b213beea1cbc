"""The workflow: plans, snapshots, keys, runs, reviews and recommendations. Pages and the API both call these."""
