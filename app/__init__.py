"""Interlock: interim analyses of clinical trials, behind a blinding firewall."""

__version__ = "0.2.0"
