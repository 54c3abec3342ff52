"""Exact results: enumerators, distances and probability polynomials."""
