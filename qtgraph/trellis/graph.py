"""The trellis as a networkx multigraph, and its expansion from the span form.

Every vertex has a `depth`, every edge a one-letter `label`, and every goal a `coset`: the word
that names its coset. Vertices are the integers from 0, by depth, and 0 is the root.
"""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import networkx as nx

from qtgraph.algebra import gf2
from qtgraph.codes.joint import JointCode
from qtgraph.runtime.limits import Cost
from qtgraph.trellis.profile import Profile
from qtgraph.trellis.span import span_form

Vertex = Hashable
if TYPE_CHECKING:
    Trellis = nx.MultiDiGraph[Any]
else:
    Trellis = nx.MultiDiGraph

# networkx keeps three dictionaries for a vertex and two for an edge.
_BYTES_PER_VERTEX = 900
_BYTES_PER_EDGE = 600
_NANOSECONDS_PER_EDGE = 4000


def new_trellis() -> Trellis:
    """Return an empty graph. Every trellis that qtgraph hands out is made here."""
    return Trellis()


def graph_cost(vertices: int, edges: int) -> Cost:
    """Predict the cost of building a graph of this size."""
    memory = vertices * _BYTES_PER_VERTEX + edges * _BYTES_PER_EDGE
    return Cost(memory, edges * _NANOSECONDS_PER_EDGE)


def layers(trellis: Trellis) -> list[list[Vertex]]:
    """List the vertices at each depth."""
    found: list[list[Vertex]] = []
    for vertex, data in trellis.nodes(data=True):
        while len(found) <= data["depth"]:
            found.append([])
        found[data["depth"]].append(vertex)
    return found


def expand(joint: JointCode) -> Trellis:
    """Write out the minimal trellis from the span form, in time linear in its edges.

    >>> expand(JointCode(["XXXX", "ZZZZ"])).number_of_edges()
    16
    """
    form = span_form(joint)
    sizes = Profile.of(form)
    graph_cost(sizes.total_vertices, sizes.total_edges).require(
        f"The graph would have 2^{sizes.width} vertices in its widest layer"
    )
    trellis = new_trellis()
    trellis.add_node(0, depth=0)
    sources, targets = 0, 1
    for depth, section in enumerate(form.sections(), 1):
        choices = gf2.span(section.ended)
        for target, entry in enumerate(gf2.span(section.kept), targets):
            trellis.add_node(target, depth=depth)
            for choice in choices:
                edge = entry ^ choice
                trellis.add_edge(sources + (edge >> 2), target, label=joint.alphabet[edge & 3])
        sources, targets = targets, len(trellis)
    for vertex, goal in enumerate(gf2.span(form.goal_columns()), sources):
        trellis.nodes[vertex]["coset"] = joint.spell(joint.representative(goal))
    return trellis
