"""Typed tables, and what their checks find. Nothing here knows a file format or a whole plan."""
