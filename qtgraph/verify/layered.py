"""Any networkx trellis, or any set of words, read into plain lists for the checks."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from qtgraph.errors import InputError

if TYPE_CHECKING:
    import networkx as nx

Label = Hashable
#: A string, or a tuple if some label is not a single letter.
Word = Sequence[Label]
#: The place of the source in its layer, the place of the target in the next, and the label.
Edge = tuple[int, int, Label]
Examinable: TypeAlias = "nx.DiGraph[Any] | Iterable[Word] | Mapping[Any, Iterable[Word]] | Layered"


@dataclass(frozen=True)
class Layered:
    """A trellis with one root. The vertices of its last layer are its goals."""

    layers: list[list[Hashable]]
    sections: list[list[Edge]]
    #: The name of each goal's coset, or None.
    cosets: list[Hashable]

    @property
    def n(self) -> int:
        return len(self.sections)

    @property
    def vertices(self) -> tuple[int, ...]:
        return tuple(map(len, self.layers))

    @property
    def edges(self) -> tuple[int, ...]:
        return tuple(map(len, self.sections))

    @cached_property
    def moves(self) -> list[list[dict[Label, int]]] | None:
        """For each depth and vertex, where each label leads; None if one leads two ways."""
        moves = []
        for layer, section in zip(self.layers, self.sections, strict=False):
            leaving: list[dict[Label, int]] = [{} for _ in layer]
            for source, target, label in section:
                leaving[source][label] = target
            if sum(map(len, leaving)) < len(section):
                return None
            moves.append(leaving)
        return moves

    @property
    def goal_names(self) -> list[Hashable]:
        named = zip(self.layers[-1], self.cosets, strict=True)
        return [goal if coset is None else coset for goal, coset in named]


def as_word(labels: Iterable[Label]) -> Word:
    letters = tuple(labels)
    if all(isinstance(letter, str) and len(letter) == 1 for letter in letters):
        return "".join(map(str, letters))
    return letters


def read(thing: Examinable) -> Layered:
    """Read a graph, a set of words, or a mapping from the name of each coset to its words.

    Edges need a `label`. If no vertex has a `depth`, it is the distance from the root.

    >>> read(["II", "XX", "XY"]).vertices
    (1, 2, 1)
    """
    if isinstance(thing, Layered):
        return thing
    if hasattr(thing, "adjacency"):
        return _read_graph(thing)
    if isinstance(thing, str):
        return _read_words({"goal": thing.replace(",", " ").split()})
    if not isinstance(thing, Iterable):
        raise InputError(f"Expected a networkx trellis or words, not {type(thing).__name__}.")
    return _read_words(thing if isinstance(thing, Mapping) else {"goal": thing})


def _read_words(cosets: Mapping[Any, Iterable[Any]]) -> Layered:
    """Build the tree of the words' beginnings, with one goal for each coset."""
    try:
        ends = dict.fromkeys(
            (tuple(word), goal) for goal, words in enumerate(cosets.values()) for word in words
        )
    except TypeError:
        raise InputError("A word must be a string, or a sequence of hashable labels.") from None
    lengths = sorted({len(word) for word, _ in ends})
    if len(lengths) != 1 or not lengths[0]:
        raise InputError(f"A block code needs words of one positive length, not of {lengths}.")
    layers: list[list[Hashable]] = [[""]]
    sections: list[list[Edge]] = []
    places = [0] * len(ends)
    for depth in range(lengths[0] - 1):
        steps: dict[tuple[int, Label], int] = {}
        layers.append([])
        for index, (word, _) in enumerate(ends):
            places[index] = steps.setdefault((places[index], word[depth]), len(steps))
            if len(steps) > len(layers[-1]):
                layers[-1].append(as_word(word[: depth + 1]))
        sections.append([(source, target, label) for (source, label), target in steps.items()])
    sections.append([(at, goal, word[-1]) for at, (word, goal) in zip(places, ends, strict=True)])
    return Layered([*layers, list(cosets)], sections, [None] * len(cosets))


def _read_graph(graph: Any) -> Layered:
    if not graph.is_directed():
        raise InputError("The graph is no trellis: its edges have no direction.")
    depths = _depths(graph)
    layers: list[list[Hashable]] = [[] for _ in range(max(depths.values(), default=0) + 1)]
    places = {}
    for vertex, depth in depths.items():
        places[vertex] = len(layers[depth])
        layers[depth].append(vertex)
    if len(layers[0]) != 1 or len(layers) < 2:
        raise InputError(
            f"The graph is no trellis: it has {len(layers[0])} vertices at depth 0 and "
            f"{len(layers) - 1} sections, and needs one root and at least one section."
        )
    sections: list[list[Edge]] = [[] for _ in layers[1:]]
    multi = graph.is_multigraph()
    for source, neighbours in graph.adjacency():
        depth, place = depths[source], places[source]
        for target, between in neighbours.items():
            if depths[target] != depth + 1:
                raise InputError(
                    f"The graph is no trellis: the edge from {source!r} to {target!r} goes from "
                    f"depth {depth} to depth {depths[target]}."
                )
            for data in between.values() if multi else (between,):
                if (label := data.get("label")) is None:
                    raise InputError(f"The edge from {source!r} to {target!r} has no `label`.")
                sections[depth].append((place, places[target], label))
    try:
        hash(tuple(map(tuple, sections)))
    except TypeError:
        raise InputError("Every `label` must be hashable, as a string or a number is.") from None
    nodes = graph.nodes
    return Layered(layers, sections, [nodes[goal].get("coset") for goal in layers[-1]])


def _depths(graph: Any) -> dict[Hashable, int]:
    depths = dict(graph.nodes(data="depth"))
    if all(depth is None for depth in depths.values()):
        queue = [vertex for vertex, entering in graph.in_degree if not entering]
        depths.update(dict.fromkeys(queue, 0))
        for source in queue:
            for target in graph.successors(source):
                if depths[target] is None:
                    depths[target] = depths[source] + 1
                    queue.append(target)
    possible = range(len(depths))
    for vertex, depth in depths.items():
        if not hasattr(depth, "__index__") or depth not in possible:
            has = "no depth" if depth is None else f"the depth {depth!r}"
            raise InputError(f"The graph is no trellis: vertex {vertex!r} has {has}.")
    return depths
