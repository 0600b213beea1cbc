"""Timings beside R packages that do the same work. Run `python -m benchmarks.engine`."""
