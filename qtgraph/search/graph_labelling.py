"""Automorphisms of a vertex-coloured graph, by igraph's BLISS. No other module imports igraph.

References:
    T. Junttila and P. Kaski, "Engineering an efficient canonical labeling tool for large and
    sparse graphs", ALENEX 2007.
"""

import signal
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from itertools import chain
from typing import Any

import numpy as np

_CORE = "igraph._igraph"
_loading = threading.Lock()


class ColouredGraph:
    """A simple undirected graph in which vertex i has the colour `colours[i]`, a small integer.

    No edge may be given twice, or join a vertex to itself.

    >>> path = ColouredGraph([0, 0, 0], [(0, 1), (1, 2)])
    >>> path.automorphism_generators()
    [[2, 1, 0]]
    """

    def __init__(self, colours: Iterable[int], edges: Iterable[Sequence[int]]) -> None:
        self.colours, self.edges = list(colours), list(edges)

    def automorphism_generators(self) -> list[list[int]]:
        """Return generators of the automorphism group. Each lists the image of every vertex."""
        with self._in_igraph() as graph:
            return list(graph.automorphism_group(color=self.colours))

    @property
    def swap_nanoseconds(self) -> int:
        """Predict BLISS's time on the generators that move few vertices. Each takes a whole pass.

        A few vertices are marked at random, which destroys every symmetry that moves many. The
        vertices are then told apart by their surroundings, and those that stay alike are counted.
        """
        if (size := len(self.colours)) < 300:
            return 0
        ends = np.fromiter(chain.from_iterable(self.edges), np.intp).reshape(-1, 2)
        here, there = ends.ravel(), ends[:, ::-1].ravel()
        noise = np.random.default_rng(0).integers(1 << 63, size=size, dtype=np.uint64)
        hashes = np.where(noise % 32 == 0, noise, np.array(self.colours, np.uint64))
        kinds = 0
        for _ in range(64):
            hashes = (hashes + 1 ^ hashes >> 29) * np.uint64(0x9E3779B97F4A7C15)
            np.add.at(hashes, here, hashes[there] >> 7)
            before, kinds = kinds, 1 + int(np.count_nonzero(np.diff(np.sort(hashes))))
            if kinds in (before, size):
                break
        alike = size - kinds
        return alike * (150 * size + 300 * alike)

    @contextmanager
    def _in_igraph(self) -> Iterator[Any]:
        """Hand the graph to igraph, and let Ctrl-C raise what it raises anywhere else."""
        graph_type, version = _igraph()
        held: list[int] = []
        # Before version 1, igraph frees the graph under the running search if a handler raises.
        must_wait = (
            version.startswith("0.") and threading.current_thread() is threading.main_thread()
        )
        handlers = {
            number: signal.signal(number, lambda caught, _: held.append(caught))
            for number in (signal.SIGINT, signal.SIGTERM)
            if must_wait and callable(signal.getsignal(number))
        }
        try:
            yield graph_type(len(self.colours), self.edges)
        except SystemError as error:
            raise error.__cause__ or error from None
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)
            for caught in held:
                signal.raise_signal(caught)


@cache
def _igraph() -> tuple[Any, str]:
    """Return igraph's type of graph, and the version of its C library.

    The package imports matplotlib, which is slow. So its private core is loaded alone, if that
    still works.
    """
    with _loading:
        with suppress(Exception):
            core = sys.modules.get(_CORE) or _load_core()
            if core.GraphBase(2, []).automorphism_group(color=[0, 0]) == [[1, 0]]:
                sys.modules[_CORE] = core
                return core.GraphBase, core.__igraph_version__
        package = import_module("igraph")
        return package.Graph, package.__version__


def _load_core() -> Any:
    package: Any = find_spec("igraph")
    found: Any = PathFinder.find_spec(_CORE, package.submodule_search_locations)
    core = module_from_spec(found)
    found.loader.exec_module(core)
    return core
