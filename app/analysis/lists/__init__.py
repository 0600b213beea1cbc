"""The roster of a review: the subjects and records behind its counts."""
