"""Unordered categories in R."""

from app.endpoints.binary.r_check import BinaryCheck


class CategoricalCheck(BinaryCheck):
    """The script computes again the z of the share that rules judge."""
