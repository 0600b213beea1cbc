"""Figures as SVG, drawn from plain numbers."""
