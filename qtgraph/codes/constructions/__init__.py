"""The constructions behind the families. Each checks its size before it builds anything."""
