"""What a survey's worker does with each code. It needs no catalog."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import lru_cache

from qtgraph.codes.code import Code
from qtgraph.errors import QtgraphError
from qtgraph.record import Record
from qtgraph.runtime.collector import collector_paused
from qtgraph.store.query.fields import look_up
from qtgraph.store.query.language import Term
from qtgraph.store.query.listing import Query
from qtgraph.store.writing import Encoded, encode
from qtgraph.workflows.analyze import (
    Analysis,
    Effort,
)


@dataclass(frozen=True)
class Request:
    """What a survey does with each code."""

    effort: Effort
    where: str | None = None
    notes: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        _query(self.where)


class Left(Enum):
    """Why a code is not stored. The values are the counts of a Survey."""

    REJECTED, UNDECIDED = "rejected", "undecided"


#: A code, its stored record if it has one, and the witnesses that its source gives.
Work = tuple[Code, Record | None, list[str]]
#: A record, with what is to be written of it; or why there is none.
Result = tuple[Record, Encoded | None] | Left | str


@collector_paused()
def analyze_batch(request: Request, batch: Sequence[Work]) -> list[Result]:
    return [_analyze(request, *work) for work in batch]


_query = lru_cache(maxsize=1)(Query)


def _field(name: str) -> Term:
    return look_up(name)[1]


def _passes(job: Analysis, request: Request) -> bool | None:
    """Decide the condition, from bounds on the distance if they suffice, and else from parts."""
    if request.where is not None and not job.record.distance:
        from qtgraph.workflows.screening.condition import Condition, judge

        condition = Condition(request.where, other_field=_field)
        if (passes := judge(job.prepared, condition, request.effort.seconds).passes) is not None:
            return passes
    return _query(request.where).keeps(job)


def _analyze(request: Request, code: Code, known: Record | None, witnesses: list[str]) -> Result:
    """Run in a worker. A code that fails gives the reason, so that the others go on."""
    try:
        job = Analysis(code, known, request.effort)
        job.witnesses, job.notes = witnesses, {**job.record.notes, **request.notes}
        if not (verdict := _passes(job, request)):
            return Left.UNDECIDED if verdict is None else Left.REJECTED
        record, graphs = job.finish()
        encoded = None if record == known else encode(record, graphs)
        return replace(record, profiles={}, span_forms={}), encoded
    except QtgraphError as error:
        return str(error)
    except MemoryError:
        return "The machine ran out of memory. Pass --max-memory with what is free."
