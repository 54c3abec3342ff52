"""What a run found: for each claim, the counts and the smallest counterexample."""

from bisect import insort
from collections import Counter
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from qtgraph.verify.outcome import Outcome
from qtgraph.verify.registry import Claim

_FAILURES_KEPT = 20


class Case(NamedTuple):
    """What was examined. Cases sort from small to large."""

    #: The length, the number of generators or words, and their letters other than I.
    size: tuple[int, int, int]
    #: The words joined by commas; empty for a record that cannot be read.
    words: str
    name: str = ""
    #: The option that `qtgraph verify` needs before the words, if any.
    option: str = ""


@dataclass(frozen=True)
class Counterexample:
    """A code that contradicts a claim, and how."""

    #: Generators joined by commas, which any command takes as a CODE; or a block code's words.
    code: str
    name: str | None
    detail: str
    #: "--gauge" for a subsystem code, "--words" for a block code, and else None.
    option: str | None


@dataclass(frozen=True)
class Tally:
    """One claim's part of a run.

    The verdict `holds` speaks of the codes checked alone. `expected` is the verdict that a large
    enough run gives: "refuted" for a claim known to be false, and None for a conjecture.
    """

    id: str
    statement: str
    verdict: str
    expected: str | None
    checked: int
    #: How many of those checked had a kind of trellis too large to examine.
    partial: int
    skipped: int
    skip_reasons: dict[str, int]
    #: How many codes meet the bound with equality; None if the claim is no such bound.
    equality: int | None
    violations: int
    smallest: Counterexample | None
    #: The smallest few codes with the verdict `failed`.
    failures: tuple[Counterexample, ...]

    @property
    def counterexample(self) -> str | None:
        """The smallest counterexample, as a CODE."""
        return self.smallest.code or self.smallest.name if self.smallest else None

    def to_json(self) -> dict[str, Any]:
        document = asdict(self)
        return document | {
            "failures": list(document["failures"]),
            "counterexample": self.counterexample,
        }


@dataclass
class Counting:
    """A claim's tally in the making. Its memory does not grow with the number of codes."""

    claim: Claim
    verdicts: Counter[str] = field(default_factory=Counter)
    reasons: Counter[str] = field(default_factory=Counter)
    partial: int = 0
    equality: int | None = None
    kept: dict[str, list[tuple[Case, str]]] = field(default_factory=dict)

    def add(self, case: Case, outcome: Outcome) -> None:
        self.verdicts[outcome.verdict] += 1
        self.partial += outcome.partial
        if outcome.tight is not None:
            self.equality = (self.equality or 0) + outcome.tight
        if outcome.verdict == "skipped":
            self.reasons[outcome.detail] += 1
        elif outcome.verdict != "holds":
            smallest = self.kept.setdefault(outcome.verdict, [])
            insort(smallest, (case, outcome.detail))
            del smallest[_FAILURES_KEPT:]

    def tally(self) -> Tally:
        verdicts = self.verdicts
        verdict = next((v for v in ("failed", "refuted", "holds") if verdicts[v]), "skipped")
        found = tuple(
            Counterexample(case.words, case.name or None, detail, case.option or None)
            for case, detail in self.kept.get(verdict, ())
        )
        return Tally(
            id=self.claim.id,
            statement=self.claim.statement,
            verdict=verdict,
            expected=self.claim.expected,
            checked=verdicts.total() - verdicts["skipped"],
            partial=self.partial,
            skipped=verdicts["skipped"],
            skip_reasons=dict(self.reasons.most_common()),
            equality=self.equality,
            violations=verdicts[verdict] if found else 0,
            smallest=found[0] if found else None,
            failures=found if verdict == "failed" else (),
        )


@dataclass(frozen=True, repr=False)
class Run:
    """A verification run. `run["edge-bound"]` is the tally of one claim."""

    claims: tuple[Tally, ...]
    #: Where the codes came from, in words.
    sources: tuple[str, ...]
    codes: int
    block_codes: int
    #: How many codes of the files named could not be read.
    unread: int
    graph_limit: int
    seed: int
    version: str
    #: Its number in the catalog, if it was stored.
    id: int | None = None

    def __getitem__(self, id: str) -> Tally:
        return {tally.id: tally for tally in self.claims}[id]

    @property
    def failed(self) -> tuple[str, ...]:
        """The ids of the claims that failed."""
        return tuple(tally.id for tally in self.claims if tally.verdict == "failed")

    def __repr__(self) -> str:
        counts = Counter(tally.verdict for tally in self.claims)
        verdicts = ", ".join(f"{verdict}: {count}" for verdict, count in sorted(counts.items()))
        return f"<Run on {self.codes:,} codes; {verdicts}>"

    def to_json(self) -> dict[str, Any]:
        """Return what `qtgraph verify --json` prints."""
        tallies = [tally.to_json() for tally in self.claims]
        return vars(self) | {"claims": tallies, "sources": list(self.sources)}
