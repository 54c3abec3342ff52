"""Sweeps over a trellis: the generic one on the graph, and the compiled kernels."""
