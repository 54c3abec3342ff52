import json
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest
from matplotlib.image import imread

from qtgraph.codes.stabilizer import StabilizerCode
from qtgraph.errors import InputError
from qtgraph.render.export import save_trellis
from qtgraph.trellis.build import build_trellis
from qtgraph.trellis.constructions.trivial import trivial_trellis

AWKWARD = '<b>&amp;"\\end $x^% #_{ \\'


@pytest.fixture
def parallel():
    return build_trellis(StabilizerCode("XXI,ZZI"), "normalizer")


@pytest.fixture
def awkward():
    trellis = trivial_trellis({AWKWARD: ["<\\", '"$'], "bell\a": ["<$"]})
    trellis.graph["name"] = AWKWARD + "\a"
    return trellis


def run(*command):
    if not shutil.which(command[0]):
        pytest.skip(f"needs {command[0]} on PATH")
    return subprocess.run(command, check=True, capture_output=True, text=True, timeout=100).stdout


def test_networkx_reads_the_exports_back(parallel):
    save_trellis(parallel, "t.json")
    save_trellis(parallel, Path("t.GraphML"))
    from_json = nx.node_link_graph(json.loads(Path("t.json").read_text()), edges="edges")
    from_xml = nx.read_graphml("t.GraphML", int, force_multigraph=True)
    from_xml.graph.clear()
    assert nx.utils.graphs_equal(from_json, parallel) and nx.utils.graphs_equal(from_xml, parallel)


def test_text_stays_text_in_xml(awkward):
    save_trellis(awkward, "t.svg")
    texts = [node.text for node in ElementTree.parse("t.svg").iterfind(".//{*}text")]
    assert {AWKWARD, "bell?", "<", "\\"} <= set(texts)
    save_trellis(awkward, "t.graphml")
    graph = nx.read_graphml("t.graphml")
    assert graph.graph["name"] == AWKWARD + "?"
    assert {name for _, name in graph.nodes(data="coset")} == {None, AWKWARD, "bell?"}


def test_graphviz_lays_the_graph_out_by_depth(parallel, awkward):
    save_trellis(parallel, "t.dot")
    laid = json.loads(run("dot", "-Tjson", "t.dot"))
    nodes = {node["_gvid"]: node for node in laid["objects"] if "pos" in node}
    edges = [
        (int(nodes[e["tail"]]["name"]), int(nodes[e["head"]]["name"]), e["label"])
        for e in laid["edges"]
    ]
    assert sorted(edges) == sorted(parallel.edges(data="label"))
    assert len({edge["style"] for edge in laid["edges"]}) == 4
    columns = sorted({(float(n["pos"].split(",")[0]), int(n["depth"])) for n in nodes.values()})
    assert [depth for _, depth in columns] == [0, 1, 2, 3]
    save_trellis(awkward, "a.gv")
    drawn = ElementTree.fromstring(run("dot", "-Tsvg", "a.gv"))
    assert AWKWARD in [node.text for node in drawn.iterfind(".//{*}text")]


def test_latex_compiles_the_tikz_onto_one_page(parallel, awkward):
    if not shutil.which("kpsewhich") or subprocess.run(["kpsewhich", "tikz.sty"]).returncode:
        pytest.skip("needs LaTeX with TikZ")
    save_trellis(parallel, "picture.tikz")
    save_trellis(awkward, "whole.tex")
    Path("paper.tex").write_text(
        r"\documentclass{article}\usepackage{tikz}\begin{document}\input{picture.tikz}\end{document}"
    )
    for name in ("paper", "whole"):
        assert "(1 page" in run("pdflatex", "-halt-on-error", "-no-shell-escape", name)
    edges, legend, dots = parallel.number_of_edges(), 4, len(parallel)
    assert Path("picture.tikz").read_text().count("\\draw") == edges + legend + dots
    assert AWKWARD.replace(" ", "") in "".join(run("pdftotext", "whole.pdf", "-").split())


def test_png_and_pdf(parallel, awkward):
    save_trellis(parallel, "t.png")
    colours = {tuple(pixel) for pixel in (imread("t.png")[..., :3] * 255).round().reshape(-1, 3)}
    assert {(255, 255, 255), (0, 0, 0), (229, 72, 77), (35, 154, 91), (47, 129, 247)} <= colours
    save_trellis(awkward, "t.pdf")
    assert Path("t.pdf").read_bytes().startswith(b"%PDF")
    assert AWKWARD in run("pdftotext", "t.pdf", "-")


@pytest.mark.parametrize("path", ["t.jpg", "t", "absent/t.svg"])
def test_a_wrong_path_is_refused(parallel, path):
    with pytest.raises(InputError, match=r"Use one of|no folder"):
        save_trellis(parallel, path)


@pytest.mark.parametrize("name", ["t.svg", "t.json"])
def test_a_refusal_leaves_the_file_as_it_was(name):
    Path(name).write_text("mine")
    with pytest.raises(InputError, match="Expected a trellis"):
        save_trellis(StabilizerCode("ZZ"), name)
    assert Path(name).read_text() == "mine"
