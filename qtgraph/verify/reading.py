"""Reads what the checks accept: any networkx trellis, or any set of words."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

from qtgraph.errors import InputError
from qtgraph.trellis.layered import Edge, Layered
from qtgraph.trellis.packed import PackedTrellis
from qtgraph.verify.sections import sections_of, unpack

if TYPE_CHECKING:
    import networkx as nx

Label = Hashable
#: A string, or a tuple if some label is not a single letter.
Word = Sequence[Label]
Graph: TypeAlias = "nx.DiGraph[int] | nx.DiGraph[Hashable] | Layered | PackedTrellis"
#: The words of each coset, under its name.
Cosets = Mapping[str, Iterable[Word]] | Mapping[Hashable, Iterable[Word]]
Examinable: TypeAlias = "Graph | Iterable[Word] | Cosets"


def as_word(labels: Iterable[Label]) -> Word:
    letters = tuple(labels)
    if all(isinstance(letter, str) and len(letter) == 1 for letter in letters):
        return "".join(map(str, letters))
    return letters


def read(thing: Examinable) -> Layered:
    """Read a graph, a set of words, or a mapping from the name of each coset to its words.

    Edges need a `label`. If no vertex has a `depth`, it is the distance from the root.

    >>> read(["II", "XX", "XY"]).widths
    [1, 2, 1]
    """
    if isinstance(thing, PackedTrellis):
        return unpack(thing)
    if isinstance(thing, Layered):
        sections = sections_of(thing)
        return thing if sections == thing.sections else replace(thing, sections=sections)
    if hasattr(thing, "adjacency"):
        from qtgraph.trellis.graph import read_graph

        graph = read_graph(thing)
        try:
            hash(tuple(map(tuple, graph.sections)))
        except TypeError:
            raise InputError("Every `label` must be hashable, like a string or a number.") from None
        return read(graph)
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
        raise InputError(
            f"The words of a block code must have one positive length. These have {lengths}."
        )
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
        sections.append([(source, label, target) for (source, label), target in steps.items()])
    sections.append([(at, word[-1], goal) for at, (word, goal) in zip(places, ends, strict=True)])
    layers.append(list(cosets))
    return read(Layered(list(map(len, layers)), sections, [None] * len(cosets), layers))
