"""Repeated measures: a mixed model with an unstructured covariance over the visits (MMRM)."""
