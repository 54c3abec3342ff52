"""False certificates. Each breaks one rule, and would be accepted without that rule."""

import copy
import json
import random

import pytest

import qtgraph as qt
from qtgraph.distances.certificates import checker
from qtgraph.distances.certificates.check import check_certificate, code_lines
from qtgraph.distances.certificates.write import certify

# Two repetition codes side by side, on bits 0 to 4 and 5 to 7. The distance is 3, and not 5.
LONG, SHORT = [[0, 1], [1, 2], [2, 3], [3, 4]], [[5, 6], [6, 7]]
ALL = list(range(8))


def lines_of(checks, logicals, n=8):
    def spell(row):
        return "".join("01"[at in row] for at in range(n))

    return [*map(spell, checks), *(f"L{spell(row)}" for row in logicals)]


def part(**changes):
    hints = {"search": "clusters", "symmetries": [], "stabilizers": []}
    return {"checks": LONG + SHORT, "logicals": [[0], [5]], **hints, **changes}


def claim(*parts, **changes):
    return {
        "format": checker.FORMAT, "lower": 5, "upper": 5, "only": None, "seconds": 0,
        "doubled": False, "input": lines_of(LONG + SHORT, [[0], [5]]), "witness": [0, 1, 2, 3, 4],
        "parts": list(parts), **changes,
    }  # fmt: skip


def sets(*pairs):
    return part(search="information sets", information_sets=list(pairs))


FAULTS = ["D0 L0", "D0 D1", "D1", "D0 D2", "D2 D3", "D3"]
FORGERIES = {
    "a missing branch of the clusters": (claim(part()), "lighter logical word"),
    "a shorter cycle": (claim(part(search="graph")), "lighter logical word"),
    "a lighter sum": (claim(sets([ALL, 4])), "lighter logical word"),
    "a missing branch of the sums": (claim(sets([ALL, 0])), "leave out some light words"),
    "an order that omits letters": (claim(sets([ALL[:5], 1])), "order is not a permutation"),
    "a false symmetry": (claim(part(symmetries=[[*ALL[1:], 0]])), "symmetry does not preserve"),
    "a symmetry of the checks alone": (
        claim(
            part(checks=[[0, 1], [1, 2], [3, 4], [4, 5], [6, 7]], logicals=[[3]],
                 symmetries=[[3, 4, 5, 0, 1, 2, 6]]),
            input=lines_of([[0, 1], [1, 2], [3, 4], [4, 5], [6, 7]], [[3]]),
            witness=[3, 4, 5, 6, 7],
        ),
        "symmetry does not preserve",
    ),
    "a stabilizer outside the group": (claim(part(stabilizers=[[5, 6, 7]])), "outside the group"),
    "a check outside the group": (claim(part(checks=[*LONG, *SHORT, [5]])), "not a sum of"),
    "too few logical operators": (claim(part(logicals=[[0]])), "too few logical rows"),
    "a missing part": (claim(), "too few logical rows"),
    "a part that is not as before": (
        claim(
            part(checks=LONG, logicals=[[0]]),
            part(checks=SHORT, logicals=[[5]], search="as before", map=[0, 1, 2]),
        ),
        "not the same as the one before",
    ),
    "a graph that is not one": (
        claim(
            part(checks=[*LONG, [5, 6], [5, 7], [5, 6]], search="graph"),
            input=lines_of([*LONG, [5, 6], [5, 7]], [[0], [5]]),
        ),
        "more than two checks",
    ),
    "a reduction that is not one": (
        claim(
            part(checks=[[0, 1, 3], [1], [3, 4], [4, 5]], logicals=[[0]]),
            input=[f"error(0.1) {effect}" for effect in FAULTS], witness=[0, 3, 4, 5],
            lower=4, upper=4,
        ),
        "not a sum of",
    ),
    "a detected witness": (claim(part(), witness=[0], lower=1, upper=1), "violates a check"),
    "a harmless witness": (claim(part(), witness=[], lower=0, upper=0), "is harmless|out of range"),
    "a heavier witness": (claim(part(), lower=2, upper=2), "another weight"),
    "an unknown search": (claim(part(search="trust me")), "search is unknown|lighter logical"),
    "a doubled restriction": (
        claim(input=["ZZI", "IZZ"], only="Y", doubled=True, witness=[6, 7, 8], lower=3, upper=3),
        "only a whole quantum code",
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_rejected_by_its_rule_and_by_no_other(name, monkeypatch):
    forged, rule = FORGERIES[name]
    with pytest.raises(qt.InputError, match=rule):
        check_certificate(json.dumps(forged))
    require = checker.require
    monkeypatch.setattr(
        checker, "require", lambda holds, why: require(holds or checker.re.search(rule, why), why)
    )
    checker.check(forged, None, checker.Engine())


@pytest.mark.parametrize("honest", [part(), part(search="graph"), sets([ALL, 2])])
def test_the_true_claim_is_accepted(honest):
    assert check_certificate(json.dumps(claim(honest, lower=3))) == (3, 5)


def test_a_certificate_is_of_one_code_in_any_generators():
    code = qt.StabilizerCode(["XXXX", "ZZZZ"])
    text = certify(code, qt.distance_bounds(code)).text
    assert check_certificate(text, qt.StabilizerCode(["YYYY", "XXXX"])) == (2, 2)
    others = [["XXXX", "ZZII"], ["XXXX"], ["XXXXI", "ZZZZI"], ["XXXX", "ZZZZ", "XXII"]]
    for other in [*map(qt.StabilizerCode, others), qt.SubsystemCode([*others[3], "ZIZI"])]:
        with pytest.raises(qt.InputError, match="another code"):
            check_certificate(text, other)


def test_the_distance_of_one_letter_is_not_taken_for_the_whole():
    code = qt.StabilizerCode(["ZZI", "IZZ"])
    text = certify(code, qt.distance_bounds(code, only="X"), only="X").text
    assert check_certificate(text) == (3, 3)
    with pytest.raises(qt.InputError, match="one letter"):
        check_certificate(text, code)


def test_observables_cannot_be_exchanged():
    given = ["error(0.1) L0", "error(0.1) D0 L1", "error(0.1) D0"]
    swapped = ["error(0.1) L1", "error(0.1) D0 L0", "error(0.1) D0"]
    hints = part(checks=[[1, 2]], logicals=[[1]])
    forged = claim(hints, input=swapped, only="L0", witness=[1, 2], lower=2, upper=2)
    checker.check(forged, swapped, checker.Engine())
    with pytest.raises(checker.RejectedError, match="another code"):
        checker.check(forged, given, checker.Engine())


@pytest.mark.parametrize(
    "text", ["", "[]", "null", "{}", "[" * 100_000, b"\xff", '{"seconds": NaN}']
)
def test_other_files_are_refused(text):
    with pytest.raises(qt.InputError, match="certificate"):
        check_certificate(text)


def damage(value, rng):
    """Change one value somewhere in a document."""
    odd = [-1, 0, 1, 2, 3, True, 1.5, 1e99, 10**30, None, "", "X", "graph", [], [[]], [0], {}]
    while True:
        key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
        if not (value[key] and isinstance(value[key], list | dict)) or rng.random() < 0.2:
            break
        value = value[key]
    if rng.random() < 0.3:
        del value[key]
    else:
        value[key] = rng.choice([*odd, copy.deepcopy(rng.choice([*value]))])


@pytest.mark.parametrize("name", ["steane", "five-qubit", "surface:3", "bacon-shor:3"])
def test_no_damage_makes_a_false_claim_pass(name):
    code, rng = qt.load(name), random.Random(name)
    lines, true = code_lines(code), json.loads(certify(code, qt.distance_bounds(code)).text)
    problem = checker.read_problem(lines, None)[0]
    words = checker.kernel(problem.checks, range(problem.size), problem.size)
    heavy = next(
        word
        for word in (a ^ b for a in words for b in words)
        if word.bit_count() > 3 and checker.violates(word, problem.logicals)
    )
    true |= {"lower": 4, "upper": heavy.bit_count(), "witness": checker.letters_of(heavy)}
    for _ in range(300):
        forged = copy.deepcopy(true)
        for _ in range(rng.randint(1, 3)):
            damage(forged, rng)
        try:
            checker.check(forged, lines, checker.Engine())
        except (checker.RejectedError, AttributeError, LookupError, TypeError, ValueError):
            continue
        assert forged["lower"] <= 3 <= forged["upper"]
