"""Decoders and their simulation."""
