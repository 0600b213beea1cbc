"""The lists behind a closed report's counts, and the subjects' profiles."""
