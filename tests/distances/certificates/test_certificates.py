"""True certificates are accepted, and the checker's searches miss no lightest word."""

import ast
import json
import random
import subprocess
import sys
from contextlib import suppress

import pytest

import qtgraph as qt
from qtgraph.codes.problem import Problem, as_word
from qtgraph.distances.certificates import checker, write
from qtgraph.distances.certificates.check import check_certificate, checker_source, compiled_engine
from qtgraph.distances.certificates.parts import Part
from qtgraph.distances.certificates.write import certify

ENGINE = compiled_engine(lambda _: None)


def orbit_problem(rng):
    """Return a random half of a two-block code, with few logicals kept, and its shift."""
    size = rng.randint(5, 12)
    a, b = (rng.sample(range(size), rng.randint(2, 3)) for _ in range(2))
    step = rng.choice([step for step in (1, 1, 1, 2, 3, size) if size % step == 0])

    def row(left, right, shift):
        return as_word(
            [(shift + x) % size for x in left] + [size + (shift + x) % size for x in right]
        )

    checks = [row(a, b, shift) for shift in range(size)]
    stabilizers = [row([-x for x in b], [-x for x in a], shift) for shift in range(size)]
    # Without some stabilizers there are more logical words, and few lightest ones.
    dropped = rng.randrange(step) if step > 1 and rng.random() < 0.3 else None
    stabilizers = [word for shift, word in enumerate(stabilizers) if shift % step != dropped]
    logicals = checker.kernel(stabilizers, range(2 * size), 2 * size)
    shift = [(at + step) % size + at // size * size for at in range(2 * size)]
    order = rng.sample(range(2 * size), 2 * size)
    checks, logicals, stabilizers = (
        [as_word([order[at] for at in checker.letters_of(word)]) for word in words]
        for words in (checks, logicals, stabilizers)
    )
    shift = [order[shift[order.index(at)]] for at in range(2 * size)]
    return Problem.from_rows(2 * size, "01", checks, logicals, stabilizers), [shift]


def cyclic_problem(rng, size=None):
    """Return a random classical code with a shift, whose lightest words are often one orbit."""
    size, blocks = size or rng.randint(2, 7), rng.randint(3, 4)
    shift = [(at + 1) % size + at // size * size for at in range(blocks * size)]
    checks = []
    for _ in range(blocks - 1):
        row = rng.sample(shift, rng.randint(2, 6))
        checks += [as_word(row := [shift[at] for at in row]) for _ in range(size)]
    return Problem.from_rows(len(shift), "01", checks, [1 << at for at in shift]), [shift]


def least_weight(problem):
    words = [0]
    for row in checker.kernel(problem.check_rows, range(problem.n), problem.n):
        words += [word ^ row for word in words]
    words.sort(key=int.bit_count)
    return next((w.bit_count() for w in words if checker.violates(w, problem.logical_rows)), 0)


@pytest.mark.parametrize(
    ("count", "compiled"),
    [(300, False), (100, True), pytest.param(3000, False, marks=pytest.mark.slow)],
)
def test_each_search_proves_the_distance_and_no_more(count, compiled):
    rng, used = random.Random(count), set()
    engine = ENGINE if compiled else checker.Engine()
    for _ in range(count):
        problem, symmetries = rng.choice([orbit_problem, cyclic_problem])(rng)
        if not (truth := least_weight(problem)):
            continue
        part = Part(problem, [[at] for at in range(problem.n)], problem.n, symmetries)
        for lower in (truth, truth + 1):
            for hints in (part.cluster_hints, part.plan(lower, clusters=False)[1]):
                accepted = False
                with suppress(checker.RejectedError):
                    checker.prove(part.problem, lower, hints, engine)
                    accepted = True
                assert accepted == (lower == truth), (problem.check_bits, hints)
                used.add(hints["search"])
    assert used == {"clusters", "graph", "information sets"}


@pytest.mark.parametrize("count", [60, pytest.param(600, marks=pytest.mark.slow)])
def test_the_images_of_deep_branches_hide_no_word(count):
    rng = random.Random(count)
    for _ in range(count):
        problem, symmetries = cyclic_problem(rng, rng.randint(9, 16))
        truth = qt.distance(qt.ClassicalCode.from_rows(problem.n, problem.check_rows))
        part = Part(problem, [[at] for at in range(problem.n)], problem.n, symmetries)
        with pytest.raises(checker.RejectedError, match="lighter"):
            checker.search_clusters(part.problem, truth, part.cluster_hints, ENGINE)


def test_an_orbit_is_searched_if_any_of_its_letters_has_a_class():
    ring = checker.Problem(3, [0b011, 0b110, 0b101], [0b100])
    hints = {"search": "clusters", "symmetries": [[1, 2, 0]], "stabilizers": []}
    with pytest.raises(checker.RejectedError, match="lighter"):
        checker.prove(ring, 4, hints, checker.Engine())


def random_code(rng):
    n = rng.randint(1, 7)
    if rng.random() < 0.3:
        checks, logicals = ([rng.getrandbits(n) for _ in range(rng.randint(a, 4))] for a in (0, 1))
        return qt.ClassicalCode.from_rows(n, checks, rng.choice([None, logicals]))
    alphabets = rng.choice([["IXYZ"], ["IX", "IZ"], ["IX", "IY"]])
    words = ["".join(rng.choices(rng.choice(alphabets), k=n)) for _ in range(rng.randint(1, 12))]
    if rng.random() < 0.3:
        return qt.SubsystemCode(words[:n])
    kept = []
    for word in words:
        with suppress(qt.InputError):
            kept = qt.StabilizerCode([*kept, word]).generators
    return qt.StabilizerCode(kept)


def test_random_codes_of_every_kind_are_certified():
    rng, served = random.Random(0), 0
    for _ in range(250):
        code = random_code(rng)
        only = rng.choice([None, None, *(["L0"] if isinstance(code, qt.ClassicalCode) else "XYZ")])
        try:
            bounds = qt.distance_bounds(code, only=only)
        except qt.InputError:
            continue
        text = certify(code, bounds, only).text
        assert check_certificate(text, None if only else code) == (bounds.lower, bounds.upper)
        served += 1
    assert served > 150


@pytest.mark.parametrize(
    ("name", "distance", "search"),
    [("gross", 12, "clusters"), ("xzzx:9", 9, "graph"), ("golay", 7, "information sets")],
)
def test_known_codes(name, distance, search):
    code = qt.load(name)
    found = certify(code, qt.distance_bounds(code))
    assert check_certificate(found.text, code) == (distance, distance)
    assert json.loads(found.text)["parts"][0]["search"] == search
    assert len(found.text) < 50_000 and not found.note


def test_a_bound_that_would_take_too_long_to_check_is_lowered(monkeypatch):
    code = qt.load("gross")
    monkeypatch.setattr(write, "_CHECKING_SECONDS", 1e-4)
    found = certify(code, qt.distance_bounds(code))
    assert 1 < found.lower < 12 and "would need more than" in found.note
    assert check_certificate(found.text, code) == (found.lower, 12)


@pytest.mark.parametrize(
    ("task", "only"), [("surface_code:rotated_memory_x", None), ("color_code:memory_xyz", "L0")]
)
def test_a_circuit_is_certified_for_the_model_that_stim_writes(task, only):
    stim = pytest.importorskip("stim")
    circuit = stim.Circuit.generated(task, distance=5, rounds=4, after_clifford_depolarization=0.01)
    bounds = qt.distance_bounds(circuit, only=only)
    document = json.loads(certify(circuit, bounds, only).text)
    checker.check(
        document, str(circuit.detector_error_model().flattened()).split("\n"), checker.Engine()
    )
    assert (document["lower"], document["upper"]) == (bounds.lower, bounds.upper)


@pytest.mark.filterwarnings("ignore::qtgraph.InputWarning")
def test_gauges_and_exclusive_channels():
    stim = pytest.importorskip("stim")
    from tests.distances.models.test_exclusive import EXCLUSIVE, GAUGE

    for text, proved in ((GAUGE, (5, 5)), (EXCLUSIVE, (2, 4))):
        found = certify(circuit := stim.Circuit(text), qt.distance_bounds(circuit))
        assert check_certificate(found.text) == proved
        assert ("independent" in found.note) == (proved[0] < proved[1])


@pytest.mark.filterwarnings("ignore::qtgraph.InputWarning")
def test_random_circuits_are_certified():
    pytest.importorskip("stim")
    from tests.distances.models.test_exclusive import fewest_channels, random_circuit

    rng = random.Random(0)
    for _ in range(60):
        circuit, effects, gauge = random_circuit(rng)
        only, mask = rng.choice([(None, 3), ("L0", 1), ("L1", 2)])
        if truth := fewest_channels(effects, gauge, mask):
            found = certify(circuit, qt.distance_bounds(circuit, only=only), only)
            lower, upper = check_certificate(found.text)
            assert lower <= truth == upper and (lower == truth or found.note)


def test_the_checker_is_short_and_imports_only_the_standard_library():
    source = checker_source()
    nodes = list(ast.walk(ast.parse(source)))
    names = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    names += [item.name for node in nodes if isinstance(node, ast.Import) for item in node.names]
    assert {name.partition(".")[0] for name in names} <= sys.stdlib_module_names
    assert source.count("\n") <= 500


def test_the_checker_runs_alone(tmp_path):
    code = qt.load("bicycle-72")
    text = certify(code, qt.distance_bounds(code)).text
    files = {"check.py": checker_source(), "proof": text, "cut": text[:-40]}
    files |= {"code": "\n".join(code.generators[::-1]), "other": "\n".join(code.generators[9:])}
    # A long forecast makes the checker look for numba, which is not there.
    files["long"] = json.dumps(json.loads(text) | {"seconds": 1})
    for name, content in files.items():
        (tmp_path / name).write_text(content)

    def run(*names):
        command = [sys.executable, "-I", "-S", "-O", "check.py", *names]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert not done.stderr
        return done.returncode, done.stdout.splitlines()[-1]

    assert run("proof", "code") == run("long") == (0, "proved: 6 <= d <= 6")
    assert run("proof", "other") == (1, "not proved: the certificate is about another code")
    for names in (["cut"], ["absent"], []):
        status, line = run(*names)
        assert status == 1 and line.startswith("not proved: ")
