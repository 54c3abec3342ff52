"""Which names a code may be stored under."""

from qtgraph.codes.code import Code
from qtgraph.codes.subsystem import SubsystemCode
from qtgraph.errors import InputError
from qtgraph.record.text import UNSTORABLE

# PostgreSQL cannot index much more, at four bytes a character.
_MAX_LENGTH = 600
_SUFFIX_ROOM = 80


def is_storable(name: object) -> bool:
    return (
        isinstance(name, str)
        and bool(name.strip())
        and len(name) <= _MAX_LENGTH
        and not UNSTORABLE.search(name)
    )


def require_name(name: object) -> None:
    if not is_storable(name):
        raise InputError(
            f"{str(name)[:40]!r} cannot be a code's name. Use 1 to {_MAX_LENGTH} characters."
        )


def is_shadowed(name: str, code: Code) -> bool:
    """Whether the name is that of a shipped code with another group, which a CODE would mean."""
    from qtgraph.codes.families.registry import family_code, is_known

    try:
        shipped = family_code(name) if is_known(name) else code
        return shipped != code and shipped.fingerprint != code.fingerprint
    except InputError:
        return True


def default_names(code: Code) -> list[str]:
    """List the names to try in turn: the code's own, then with ever more of its fingerprint.

    They depend on the code alone, so a second run finds the name that the first one took.

    >>> from qtgraph.codes.stabilizer import StabilizerCode
    >>> default_names(StabilizerCode("XX,ZZ", name="bell"))[:2]
    ['bell', 'bell-033b9baf']
    """
    own = UNSTORABLE.sub("\ufffd", code.name or "")
    stem = own[: _MAX_LENGTH - _SUFFIX_ROOM] if own.strip() else f"n{code.n}k{code.k}"
    if isinstance(code, SubsystemCode):
        stem += "-gauge"
    marked = [f"{stem}-{code.fingerprint[:length]}" for length in (8, 64)]
    return [own, *marked] if is_storable(own) else marked
