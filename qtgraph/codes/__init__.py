"""Stabilizer, subsystem and joint codes, and their families."""
