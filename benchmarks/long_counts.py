"""Whole enumerators that take minutes, within 4 GiB."""

from benchmarks.harness import command_row

RANKS = {"colour-666:15": 168, "toric:7": 96, "bicycle-72": 60, "surface:21": 440}


def rows():
    for name, rank in RANKS.items():
        found, line = command_row("enumerate", name, "--max-memory", "4GiB")
        assert sum(found["stabilizer"]) == 2**rank
        yield line
