"""Runs the named groups, or all of them, and prints one Markdown table."""

import sys
from importlib import import_module

GROUPS = ("distance", "certificates", "enumerators", "first_terms", "classes", "catalog", "search")
GROUPS += ("symmetry", "decoding", "circuits", "pruned", "startup", "budget")
GROUPS += ("failure", "long_counts", "failure_slow")

if __name__ == "__main__":
    chosen = sys.argv[1:] or GROUPS
    if unknown := set(chosen) - set(GROUPS):
        sys.exit(f"Unknown group {unknown.pop()}. Choose from {', '.join(GROUPS)}.")
    print("| Work | qtgraph | Beside | Ratio |\n| --- | --- | --- | --- |")
    for group in chosen:
        for row in import_module(f"benchmarks.{group}").rows():
            print("| " + " | ".join(row) + " |", flush=True)
