"""A worker's part of a run: every claim on a batch of codes."""

from collections.abc import Sequence

from qtgraph.runtime.collector import collector_paused
from qtgraph.verify.generate import BlockCode
from qtgraph.verify.outcome import Outcome
from qtgraph.verify.registry import Claim, claims
from qtgraph.verify.subject import Subject, Unreadable
from qtgraph.verify.tally import Case

Item = Subject | Unreadable | BlockCode
Results = list[tuple[Case, list[Outcome]]]


def examine_batch(
    wanted: Sequence[str | Claim], graph_limit: int, batch: Sequence[Item]
) -> Results:
    """Return the outcomes of the claims that are about each item's sort of code."""
    chosen = claims(wanted)
    on_blocks = [claim for claim in chosen if claim.about == "block codes"]
    on_codes = [claim for claim in chosen if claim.about != "block codes"]
    results = []
    for item in batch:
        if isinstance(item, Unreadable):
            skips = [Outcome(c.id, "skipped", "unreadable") for c in on_codes if c.id != "record"]
            failure = Outcome("record", "failed", item.fault)
            results.append((Case((0, 0, 0), "", item.name), [failure, *skips]))
        elif isinstance(item, Subject):
            words = item.code.generators or ("I" * item.n,)
            case = _case(words, item.code.name or "", "--gauge" * item.is_subsystem)
            with collector_paused():
                results.append((case, _outcomes(on_codes, item, graph_limit)))
        else:
            results.append((_case(item, "", "--words"), [c.examine(item) for c in on_blocks]))
    return results


def _outcomes(chosen: Sequence[Claim], given: Subject, graph_limit: int) -> list[Outcome]:
    # The graphs belong to a copy of the subject, so they are freed before the next are built.
    subject = given.with_graph_limit(graph_limit)
    return [claim.examine(subject) for claim in chosen]


def _case(words: Sequence[str], name: str, option: str) -> Case:
    n, text = len(words[0]), ",".join(words)
    return Case((n, len(words), n * len(words) - text.count("I")), text, name, option)
