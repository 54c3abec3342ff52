"""Readers of code files."""
