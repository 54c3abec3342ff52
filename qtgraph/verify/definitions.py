"""Each kind of joint code, and its profile, straight from the definitions.

The rest of the package goes through logical operators and span forms; nothing here does.
"""

from collections.abc import Iterable, Sequence

from qtgraph.algebra import gf2, pauli
from qtgraph.codes.code import Code
from qtgraph.codes.joint import JointCode
from qtgraph.trellis.profile import Profile


def commutant(words: Iterable[int], n: int) -> list[int]:
    """Return a basis of the Pauli words that commute with all of these."""
    return gf2.nullspace([pauli.swap_xz(word, n) for word in words], 2 * n)


def defined_joints(code: Code) -> dict[str, JointCode]:
    """Return the joint code of each kind, from commutation with the generators alone."""
    n, gauge = code.n, list(code.rows)
    bare = commutant(gauge, n)
    stabilizer = commutant(gauge + bare, n)
    normalizer = commutant(stabilizer, n)
    joints = {
        "stabilizer": _joint(n, pauli.PAULI, stabilizer, stabilizer),
        "normalizer": _joint(n, pauli.PAULI, normalizer, normalizer),
        "multigoal": _joint(n, pauli.PAULI, normalizer, gauge),
        "complete": _joint(n, pauli.PAULI, commutant([], n), normalizer),
    }
    for kind, alphabet, part in (("css-x", "IZ", 1), ("css-z", "IX", 0)) if code.is_css else ():
        # The words of one letter are those that commute with that letter on every qubit.
        letters = [1 << 2 * qubit + part for qubit in range(n)]
        group, subgroup = (
            [pauli.split(word, n)[part] for word in commutant(dual + letters, n)]
            for dual in (stabilizer, bare)
        )
        joints[kind] = _joint(n, alphabet, group, subgroup)
    return joints


def _joint(n: int, alphabet: str, group: list[int], subgroup: list[int]) -> JointCode:
    basis = gf2.extend_basis((), subgroup)
    return JointCode.from_rows(n, alphabet, basis, gf2.extend_basis(basis, group))


def rank_profile(joint: JointCode) -> Profile:
    """Apply the rank formula: log2 |V_t| is dim C, less past(t) of C' and future(t) of C.

    >>> rank_profile(JointCode(["XXXX", "ZZZZ"])).vertices
    (1, 4, 4, 4, 1)
    """
    width = joint.n * joint.bits
    # dim C - future(t) is the rank of C on the first t positions.
    before = _ranks(gf2.transpose(joint.rows, width), joint.bits)
    after = _ranks(gf2.transpose(joint.subgroup_rows, width)[::-1], joint.bits)[::-1]
    past = [len(joint.subgroup_rows) - rank for rank in after]
    return Profile(
        tuple(before[t] - past[t] for t in range(joint.n + 1)),
        tuple(before[t + 1] - past[t] for t in range(joint.n)),
    )


def _ranks(columns: Sequence[int], step: int) -> list[int]:
    basis, ranks = gf2.Basis(), [0]
    for column in columns:
        ranks.append(ranks[-1] + bool(basis.add(column)))
    return ranks[::step]
