"""Minimal trellises: span forms, profiles, graphs, constructions and qubit orders."""
