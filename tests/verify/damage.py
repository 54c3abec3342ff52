"""Ways to damage a trellis. Each changes the graph that it is given, and returns it."""

from qtgraph.trellis.graph import layers


def split_vertex(graph):
    """Move one entering edge to a copy of a vertex. The words stay as they were."""
    vertex = next(v for v in graph if graph.in_degree(v) > 1 and graph.out_degree(v))
    source, _, key, label = next(iter(graph.in_edges(vertex, keys=True, data="label")))
    graph.remove_edge(source, vertex, key)
    graph.add_node("copy", **graph.nodes[vertex])
    graph.add_edge(source, "copy", label=label)
    for _, target, leaving in list(graph.out_edges(vertex, data="label")):
        graph.add_edge("copy", target, label=leaving)
    return graph


def split_and_prune(graph):
    """Leave two pasts whose futures overlap and differ."""
    split_vertex(graph).remove_edge(*next(iter(graph.out_edges("copy", keys=True))))
    return graph


def _last_edge(graph):
    return list(graph.in_edges(layers(graph)[-1][-1], keys=True))[-1]


def relabel_edge(graph):
    data = graph.edges[_last_edge(graph)]
    data["label"] = "X" if data["label"] == "I" else "I"
    return graph


def delete_edge(graph):
    graph.remove_edge(*_last_edge(graph))
    return graph


def merge_goals(graph):
    kept, lost = layers(graph)[-1][:2]
    for source, _, label in list(graph.in_edges(lost, data="label")):
        graph.add_edge(source, kept, label=label)
    graph.remove_node(lost)
    return graph


def swap_goal_names(graph):
    first, second = (graph.nodes[goal] for goal in layers(graph)[-1][:2])
    first["coset"], second["coset"] = second["coset"], first["coset"]
    return graph


def dangle_edge(graph):
    graph.add_edge(0, "nowhere", label="X")
    return graph
