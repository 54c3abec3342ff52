"""A statement in the query language, as a claim or as a filter on the codes of a run."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from qtgraph.store.query.fields import look_up
from qtgraph.store.query.language import Term, parse
from qtgraph.verify.outcome import Finding, Skip
from qtgraph.verify.registry import Claim
from qtgraph.verify.subject import Subject
from qtgraph.workflows.analyze import Analysis


@lru_cache(maxsize=16)
def _parsed(text: str, option: str) -> tuple[Term, Mapping[str, Term]]:
    fields: dict[str, Term] = {}
    return parse(text, lambda name: fields.setdefault(*look_up(name)), option), fields


@dataclass(frozen=True)
class Statement:
    """A condition on the query fields. It travels to a worker as its text."""

    text: str
    option: str

    @property
    def mentions_css(self) -> bool:
        """Whether its value may differ between a CSS code and an equivalent code."""
        return any(name.startswith("css") for name in _parsed(self.text, self.option)[1])

    def _value(self, subject: Subject) -> tuple[bool, Any]:
        term, fields = _parsed(self.text, self.option)
        summary = subject.once("summary", lambda: Analysis(subject.code, subject.stored.record))
        if (value := term.value(summary)) is None:
            unknown = [name for name, field in fields.items() if field.value(summary) is None]
            raise Skip(f"no value for {', '.join(unknown)}" if unknown else "division by 0")
        return value, summary

    def excludes(self, subject: Subject) -> str | None:
        """As a filter: return why a code is left out, or None if it is kept."""
        try:
            return None if self._value(subject)[0] else f"excluded by {self.option}"
        except Skip as reason:
            return f"{self.option}: {reason}"

    def __call__(self, subject: Subject) -> Finding:
        """As a claim. Equality means that the two sides of some <= or >= are equal."""
        term, fields = _parsed(self.text, self.option)
        holds, summary = self._value(subject)
        sides = [
            (left.value(summary), right.value(summary))
            for left, sign, right in term.comparisons
            if sign in ("<=", ">=") and left.type == right.type == "number"
        ]
        tight = holds and any(left == right for left, right in sides) if sides else None
        if holds:
            return Finding(tight=tight)
        facts = [f"{name} = {_shown(field.value(summary))}" for name, field in fields.items()]
        if len(term.comparisons) == 1 and (one := term.comparisons[0])[0].type == "number":
            left, right = (_shown(side.value(summary)) for side in one[::2])
            facts.append(f"and {left} {one[1]} {right} is false")
        return Finding(", ".join(facts).removeprefix("and ") or "the statement is false", tight)

    def as_claim(self) -> Claim:
        return Claim("conjecture", self.text, self, None, "all codes")


def _shown(value: object) -> str:
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, int | Fraction):
        bits = value.numerator.bit_length() - value.denominator.bit_length()
        large = max(abs(value.numerator), value.denominator) > 10**60
        return f"about {'-' * (value < 0)}2^{bits}" if large else str(value)
    return repr(next(iter(value), None) if isinstance(value, tuple) else value)
