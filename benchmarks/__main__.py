"""Runs the named groups, or all but the long ones, and prints one Markdown table."""

import sys
from importlib import import_module

GROUPS = ("distance", "certificates", "enumerators", "first_terms", "failure", "classes", "catalog")
GROUPS += ("search", "symmetry", "decoding", "circuits", "pruned", "rare", "startup", "budget")
GROUPS += ("first_run",)
LONG = ("large_codes", "long_counts", "failure_slow", "rare_long")

if __name__ == "__main__":
    chosen = sys.argv[1:] or GROUPS
    if unknown := set(chosen) - {*GROUPS, *LONG}:
        sys.exit(f"Unknown group {unknown.pop()}. Choose from {', '.join(GROUPS + LONG)}.")
    print("| Work | qtgraph | Beside | Ratio |\n| --- | --- | --- | --- |")
    for group in chosen:
        for row in import_module(f"benchmarks.{group}").rows():
            print("| " + " | ".join(row) + " |", flush=True)
