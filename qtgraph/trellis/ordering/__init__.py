"""The searches behind `qtgraph.trellis.order`."""
