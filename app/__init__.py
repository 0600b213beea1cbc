"""Interlock: interim analyses of clinical trials, behind a blinding firewall."""

from app.compat.names import forward_released_names

__version__ = "0.2.0"

forward_released_names()
