"""Estimates of error rates that are too small for plain sampling."""
