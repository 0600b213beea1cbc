"""A review or a trial as one file, from which its results can be recomputed without a server."""
