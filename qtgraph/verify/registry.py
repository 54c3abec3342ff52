"""The claims, by id, and the verdict of one on one code."""

import difflib
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Literal, TypeVar

from qtgraph.errors import InputError, TooLargeError
from qtgraph.verify.outcome import WITH_EQUALITY, Answer, Finding, Outcome, Skip
from qtgraph.verify.size_bounds import BOUNDS

Expectation = Literal["holds", "refuted"] | None
Domain = Literal["stabilizer codes", "all codes", "block codes"]

#: A `Subject`, or for a claim about block codes a tuple of words.
_Examined = TypeVar("_Examined")

_BUILT_IN = "qtgraph.verify.claims"
_TOPICS = (
    "graphs",
    "constructions",
    "blocks",
    "bounds",
    "sweeps",
    "decoders",
    "records",
    "numbers",
)


@dataclass(frozen=True)
class Claim:
    """A statement about codes, with the function that tests it on one."""

    id: str
    statement: str
    check: Callable[[Any], Answer]
    expected: Expectation = None
    about: Domain = "stabilizer codes"

    @property
    def lists(self) -> tuple[str, ...]:
        """Where a run over classes takes codes from. A class need not show its CSS members."""
        if self.id.startswith("css-") or self.id == "dml-beats-separate":
            return ("css_codes",)
        return ("classes", "css_codes") if self.id == "dml-optimal" else ("classes",)

    def examine(self, subject: Any) -> Outcome:
        """Test the claim on one subject. Whatever goes wrong is a verdict, not an exception."""
        if self.about == "stabilizer codes" and subject.is_subsystem:
            return Outcome(self.id, "skipped", "a subsystem code")
        try:
            finding = _as_finding(self.check(subject))
        except Skip as reason:
            return Outcome(self.id, "skipped", str(reason) or "does not apply")
        except TooLargeError:
            return Outcome(self.id, "skipped", "too large for the time or memory limit")
        except InputError as error:
            return Outcome(self.id, "failed", str(error))
        except MemoryError:
            raise
        except Exception as error:
            # A damaged record can break any assumption that a check makes.
            return Outcome(self.id, "failed", f"the check raised {type(error).__name__}: {error}")
        if finding.violation is not None:
            verdict = "failed" if self.expected == "holds" else "refuted"
            return Outcome(self.id, verdict, finding.violation, finding.tight, order=finding.order)
        remark = WITH_EQUALITY if finding.tight else ""
        if finding.omitted:
            remark = f"not examined: {finding.omitted}"
        return Outcome(
            self.id, "holds", remark, finding.tight, bool(finding.omitted), finding.order
        )


def _as_finding(answer: object) -> Finding:
    if isinstance(answer, Finding):
        return answer
    if isinstance(answer, str) and answer:
        return Finding(answer)
    # NumPy's and sympy's truth values count too, but the numbers 0 and 1 do not.
    if "bool" in type(answer).__name__.lower():
        return Finding(None if answer else "the check returned False")
    raise InputError(
        f"The check returned {answer!r}. It must return True, False, a description of the "
        "counterexample, or the result of qtgraph.at_most."
    )


_registered: dict[str, Claim] = {}


def claim(
    id: str,
    statement: str | None = None,
    *,
    expected: Expectation = None,
    about: Domain = "stabilizer codes",
) -> Callable[[Callable[[_Examined], Answer]], Claim]:
    """Register a function of a `Subject` as a claim, for `run_claims` to test.

    The function returns True if the claim holds for the code. For a counterexample it returns
    False or a description. For a bound it returns `at_most(value, bound)`. It raises `Skip` if the
    claim does not apply. Registering an id of your own again replaces that claim.

    Args:
        id: A name of letters, digits and hyphens. If it begins with "css-", a run over classes
            gives the claim every CSS code.
        statement: The claim in words. By default, the function's docstring.
        expected: With "holds", a counterexample gets the verdict `failed`. Otherwise it gets
            `refuted`. "refuted" marks a statement that is known to be false.
        about: "stabilizer codes" skips subsystem codes, and "all codes" includes them. With
            "block codes" the function gets a tuple of words.

    Returns:
        A decorator, which turns the function into the claim.

    Raises:
        InputError: The id is malformed or is that of a built-in claim, or `expected` or `about`
            has an unknown value.

    Examples:
        >>> import qtgraph as qt
        >>> @qt.claim("singleton", "n - k is at least 2(d - 1).")
        ... def singleton(subject):
        ...     return qt.at_most(2 * (subject.distance - 1), subject.n - subject.k)
        >>> qt.run_claims("five-qubit", singleton)["singleton"].equality
        1
    """
    if not isinstance(id, str) or not re.fullmatch(r"\w[\w.-]*", id):
        raise InputError('A claim needs an id of letters, digits and hyphens: @claim("my-bound").')
    if expected not in ("holds", "refuted", None):
        raise InputError(f"`expected` must be 'holds', 'refuted' or None, not {expected!r}.")
    if about not in ("stabilizer codes", "all codes", "block codes"):
        raise InputError(
            f"`about` must be 'stabilizer codes', 'all codes' or 'block codes', not {about!r}."
        )

    def register(check: Callable[[_Examined], Answer]) -> Claim:
        text = " ".join((statement or check.__doc__ or id).split("\n\n")[0].split())
        made = Claim(id, text, check, expected, about)
        if not is_built_in(made) and id in ("bounds", *(c.id for c in claims() if is_built_in(c))):
            raise InputError(f"{id!r} is the id of a built-in claim. Choose another.")
        _registered[id] = made
        return made

    return register


def is_built_in(candidate: Claim) -> bool:
    return _home(candidate).startswith(_BUILT_IN)


def _home(candidate: Claim) -> str:
    return getattr(candidate.check, "__module__", None) or ""


def claims(wanted: Iterable[str | Claim] | str | Claim | None = None) -> list[Claim]:
    """List the registered claims.

    Args:
        wanted: Only the claims with these ids. "bounds" stands for all the size bounds.

    Returns:
        The claims, each with its `id`, `statement`, `expected` and `about`.

    Raises:
        InputError: No claim has one of the ids.

    Examples:
        >>> claims("wolf-bound")[0].statement
        'The multi-goal trellis has max |V_t| ≤ 2^m.'
    """
    if wanted is None:
        homes = [import_module(f"{_BUILT_IN}.{topic}").__name__ for topic in _TOPICS]
        # The order must not depend on which module happened to be imported first.
        return sorted(
            _registered.values(),
            key=lambda c: (1, 0) if _home(c) not in homes else (0, homes.index(_home(c))),
        )
    items = [wanted] if isinstance(wanted, str | Claim) else wanted
    bounds = [bound.id for bound in BOUNDS.values()]
    items = [one for item in items for one in (bounds if item == "bounds" else [item])]
    chosen = (item if isinstance(item, Claim) else _look_up(item) for item in items)
    return list({item.id: item for item in chosen}.values())


def _look_up(id: object) -> Claim:
    if not isinstance(id, str):
        raise InputError(f"Expected a claim or its id, not {id!r}. Make one with qtgraph.claim.")
    # Most topics import the whole package, so stop at the one that has the claim.
    for topic in ("bounds", *_TOPICS):
        if id not in _registered:
            import_module(f"{_BUILT_IN}.{topic}")
    if id not in _registered:
        near = difflib.get_close_matches(id, _registered, 1)
        hint = f"Did you mean {near[0]}? " if near else ""
        raise InputError(f"Unknown claim {id!r}. {hint}`qtgraph verify --list` shows all claims.")
    return _registered[id]
