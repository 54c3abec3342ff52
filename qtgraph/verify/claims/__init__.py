"""The built-in claims, one small function each."""
