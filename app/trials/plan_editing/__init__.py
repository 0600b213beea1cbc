"""The statistician's plan in progress, the files that it is tried on, and what locking it would lead to."""
