"""Claims about the graph of each kind of trellis."""

from qtgraph.verify.checks import find_twins, missing_word
from qtgraph.verify.claims.kinds import on_each
from qtgraph.verify.outcome import Answer
from qtgraph.verify.registry import claim
from qtgraph.verify.subject import Subject


@claim("biproper", expect="true", about="all codes")
def biproper(subject: Subject) -> Answer:
    """The edges that leave a vertex have distinct labels, and so have those that enter it."""
    return on_each(subject.code.kinds, lambda kind: find_twins(subject.layered(kind)))


@claim("rectangular", expect="true", about="all codes")
def rectangular(subject: Subject) -> Answer:
    """Wherever the extended code that the graph spells is cut, it holds (b,d) with (a,c), (a,d)
    and (b,c)."""
    return on_each(
        subject.code.kinds, lambda kind: missing_word(subject.layered(kind), subject.futures(kind))
    )
