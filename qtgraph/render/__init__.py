"""Drawings, plots and the report."""
