"""The paper's constructions of a minimal trellis, one to a file."""
