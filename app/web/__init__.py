"""Thin routes, for pages and for /api/v1."""
