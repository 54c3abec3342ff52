"""Proofs of distance that a reader can check without qtgraph."""
