"""Groups, and the lifted products over them, against matrices that are written out."""

import json
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qtgraph import InputError, StabilizerCode, distance, load
from qtgraph.codes.families.groups import named_group

GROUPS = ["C1", "C7", "C4xC2", "D4", "S4", "A4", "C7:C3@2", "(1,2,3,4)/(1,3)xC3"]


def table(group):
    return np.array([group.multiples(g) for g in range(group.order)])


@pytest.mark.parametrize(
    ("name", "order", "involutions", "abelian"),
    [
        ("C4xC2", 8, 3, True),
        ("D4", 8, 5, False),
        ("(1,2,3,4)(5,6,7,8)/(1,5,3,7)(2,8,4,6)", 8, 1, False),
        ("S4", 24, 9, False),
        ("A4", 12, 3, False),
        ("A5", 60, 15, False),
        ("C7:C3@2", 21, 0, False),
        ("C3:C4@-1xC2", 24, 3, False),
    ],
)
def test_named_groups(name, order, involutions, abelian):
    group = named_group(name)
    times = table(group)
    assert (group.order, (times.diagonal() == 0).sum() - 1) == (order, involutions)
    assert (times == times.T).all() == abelian
    assert (times[times] == times[:, times]).all()
    assert not times[range(order), group.inverses].any()
    assert group.polynomial(group.spell(range(order))) == list(range(order))


def test_the_relations_of_a_semidirect_product():
    group = named_group("C7:C3@2")
    assert group.polynomial("yxy^-1+x^7+y^3") == group.polynomial("x^2+1+1")


@given(st.sampled_from(GROUPS), st.lists(st.integers(1, 3), min_size=4, max_size=4), st.randoms())
def test_a_lifted_product_is_its_definition(name, shape, random):
    group = named_group(name)
    times, size = table(group), group.order
    a, b = (
        [[random.choices(range(size), k=random.randrange(3)) for _ in range(w)] for _ in range(h)]
        for h, w in (shape[:2], shape[2:])
    )
    texts = ("/".join(".".join(group.spell(e) or "0" for e in row) for row in m) for m in (a, b))
    code = load(f"lifted:{name},{','.join(texts)}")

    def blocks(matrix, moves):
        one = np.eye(size, dtype=int)
        return np.array([[sum((one[moves[g]] for g in e), 0 * one) for e in row] for row in matrix])

    def flat(subscripts, matrix, copies):
        full = np.einsum(subscripts, matrix, np.eye(copies, dtype=int))
        return full.reshape(np.prod(full.shape[:3]), -1) % 2

    left, right = blocks(a, times), blocks(b, times.T)
    hx = [flat("rcgh,ij->rigcjh", left, shape[2]), flat("rcgh,ij->irgjch", right, shape[0])]
    hz = [flat("rcgh,ij->ichjrg", right, shape[1]), flat("rcgh,ij->cihrjg", left, shape[3])]
    assert code == StabilizerCode.from_css(np.hstack(hx), np.hstack(hz))


def test_published_lifted_products():
    base = [[0, 0, 0, 0, 0], [0, 4, 5, 7, 17], [0, 14, 18, 12, 11]]
    code = load("lifted:21,0.0.0.0.0/0.4.5.7.17/0.14.18.12.11")
    assert (code.n, code.k) == (714, 100)
    assert load(f"lifted:21,{base}") == code
    texts = [json.dumps(base, indent=1), str(np.array(base)), "[" + "; ".join(map(str, base)) + "]"]
    texts[2] = "[" + texts[2].replace("[", "").replace("]", "") + "]"
    for sign in (" ", ",", ";", "\t", ", "):
        texts.append("# exponents\r\n" + "\r\n".join(sign.join(map(str, row)) for row in base))
    np.savetxt("floats", base)
    for text in (*texts, Path("floats").read_text(), str(np.array(base, float))):
        Path("base 1.txt").write_text(text)
        assert load("lifted:21,base 1.txt") == code, text


def test_zero_blocks_and_sums():
    assert load("lifted:5,0+2.-/-1.3,0+1") == load("lifted:C5,1+x^2.0/-.x^3,1+x")


def test_the_special_cases_agree():
    gross = load("gross")
    assert load("two-block:C12xC6,x^3+y+y^2,y^3+x+x^2") == gross
    assert load("bicycle:12,6,x^-9+y^(-5)+y^{-4},y^-3+x+x*x") == gross


def test_a_published_code_over_a_group_that_is_not_abelian():
    # Lin and Pryadko's code over the dihedral group of order 12.
    code = load("two-block:D6,1+x^4,1+yx^4+x^3+x^4+yx^2+x")
    assert (code.n, code.k, distance(code)) == (24, 8, 3)


@pytest.mark.parametrize(
    "text", ["(1,2,3,4)\n(1,3)\n", "(1 2 3 4)\n(1 3)", "[ (1,2,3,4), (1,3) ]", "(1,2,3,4),\n (1,3)"]
)
def test_a_group_from_a_file(text):
    Path("g").write_text(text)
    assert load("two-block:g,1+x,1+y") == load("two-block:(1,2,3,4)/(1,3),1+x,1+y")


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("two-block:C7:C3@3,1,1", r"3\^3 is not 1 modulo 7"),
        ("two-block:Q9,1,1", "is no group"),
        ("two-block:C5,1+y,1", "'y' is no monomial in x"),
        ("two-block:(1,2)(2,3),1,1", "share a point"),
        ("two-block:S9,1,1", "at most 10,000 qubits"),
        ("two-block:(1,2,3,4,5,6,7,8,9,10,11)/(1,2),1,1", "at most 10,000 qubits"),
        ("lifted:5,0.1/2", "Row 2 has 1 entries"),
        ("lifted:5,0.-2", "'-2' in row 1 is no exponent"),
        ("lifted:5,missing.txt", "no exponent"),
    ],
)
def test_bad_arguments(spec, message):
    with pytest.raises(InputError, match=message):
        load(spec)


def test_concatenation_to_any_depth():
    for levels in product(["repetition:2", "shor:2,3"], repeat=3):
        code = load("concatenated:" + ",".join(levels))
        Path("outer").write_text(
            "\n".join(load(f"concatenated:{levels[0]},{levels[1]}").generators)
        )
        assert load(f"concatenated:outer,{levels[2]}") == code
        assert (code.n, code.k) == (np.prod([load(level).n for level in levels]), 1)
    assert distance(load("concatenated:four-qubit,shor:2,concatenated:shor:2")) == 8
