"""How jobs run: limits, progress, compilation, threads and processes."""
