"""`qtgraph distance`."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from qtgraph.cli.options.common import Json, Scheduler, limited, option_group
from qtgraph.cli.options.count import Counting, count_options
from qtgraph.cli.options.inputs import CodeOrModelArgument, Inputs, reads_codes
from qtgraph.cli.options.orders import with_kept_orders
from qtgraph.cli.output import distance as output
from qtgraph.cli.output import printing
from qtgraph.codes.circuits import Model
from qtgraph.codes.code import Code
from qtgraph.errors import CatalogError, InputError
from qtgraph.runtime.output import require_writable, write_output

if TYPE_CHECKING:
    from qtgraph.distances.certificates.write import Certificate
    from qtgraph.search.interval import DistanceBounds
    from qtgraph.search.prepared import Prepared

_ADVICE = "Pass --seconds to narrow it for a fixed time and get a witness."


@dataclass
class _Run:
    """The options of the search, and whether Ctrl-C ended it."""

    seconds: float | None
    at_least: int | None
    options: dict[str, Any]
    witnesses: Sequence[str] = ()
    interrupted: bool = False
    began: float = field(default_factory=time.monotonic)

    @property
    def seconds_left(self) -> float | None:
        """Reading and preparing the input count too."""
        if self.seconds is None or not self.seconds > 0:
            return self.seconds
        return max(self.began + self.seconds - time.monotonic(), 0)

    def bounds(self, prepared: "Prepared", seconds: float | None) -> "DistanceBounds":
        from qtgraph.distances.distance import SearchInterrupted, narrow

        options = {"at_least": self.at_least, "witnesses": self.witnesses, **self.options}
        try:
            with output.live_interval() as watch:
                seconds = 0 if self.interrupted else seconds
                return narrow(prepared, seconds=seconds, watch=watch, **options)
        except SearchInterrupted as interruption:
            self.interrupted = True
            return interruption.bounds
        except KeyboardInterrupt:
            if self.interrupted:
                raise
            # There is no interval until the input is prepared, which takes only a moment more.
            self.interrupted, self.options["scheduler"] = True, None
            return self.bounds(prepared, 0)

    def require_answer(self, bounds: "DistanceBounds", advice: str = _ADVICE) -> None:
        """Refuse an open question, unless the user ended the search."""
        from qtgraph.distances.distance import require_exact

        decided = self.at_least and bounds.at_least(self.at_least) is not None
        if self.seconds is None and not (self.interrupted or decided):
            require_exact(bounds, advice)


@contextmanager
def _search_options(
    seconds: Annotated[
        float | None,
        typer.Option(metavar="S", help="Stop after S seconds, and print the interval so far."),
    ] = None,
    at_least: Annotated[
        int | None,
        typer.Option(metavar="D", min=1, help="Stop as soon as d >= D is proved or refuted."),
    ] = None,
    method: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Prove lower bounds only by this method, such as clusters, trellis or "
            "brouwer-zimmermann. By default the fastest is found by measurement.",
        ),
    ] = None,
    checkpoint: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Save the search in this file. If it exists, go on from there."
        ),
    ] = None,
    scheduler: Scheduler = None,
) -> Iterator[_Run]:
    options = {"method": method, "checkpoint": checkpoint, "scheduler": scheduler}
    run = _Run(seconds, at_least, options)
    yield run
    if run.interrupted:
        raise KeyboardInterrupt


@limited
@reads_codes
@option_group(_search_options, into="run")
@option_group(count_options, into="counting")
def command(
    source: CodeOrModelArgument,
    inputs: Inputs,
    run: _Run,
    counting: Counting,
    only: Annotated[
        str | None,
        typer.Option(
            metavar="X|Y|Z|L0",
            help="Only operators made of this letter, or errors that flip this observable.",
        ),
    ] = None,
    each: Annotated[
        bool, typer.Option("--each", help="Do that for each letter, or each observable.")
    ] = False,
    certificate: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also write a proof that anyone can check; see checker."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Prove the distance of a code, or of a Stim circuit or model, and print a witness.

    A lower and an upper bound are narrowed until they meet. Ctrl-C prints the interval so far.
    """
    from qtgraph.distances.method import NoLogicalError

    if each and (only or certificate or counting.wanted or run.options["checkpoint"]):
        raise InputError(
            "--each goes with none of --only, --count, --output, --certificate and --checkpoint. "
            "For those, run one part at a time with --only."
        )
    subject, entry = inputs.read(source)
    whole = with_kept_orders(inputs.db, subject)
    run.witnesses = entry.witnesses(whole.code) if entry else ()
    counting.check_file()
    if certificate:
        require_writable(certificate)
    if each:
        _each(whole, source, run, as_json)
        return
    prepared = whole.only(only)
    named = {"only": prepared.name} if only else {}
    try:
        bounds = run.bounds(prepared, run.seconds_left)
    except NoLogicalError as error:
        if not only:
            raise
        if as_json:
            printing.print_json(output.sizes(subject) | named | output.document(None, run.at_least))
        else:
            output.title(subject, source)
            printing.say(f"Distance  none. {error}")
        return
    if entry and not only:
        for difference in entry.interval_mismatches(bounds.lower, bounds.upper):
            printing.warn(difference)
    proof = _certify(prepared, bounds, certificate, run, inputs.db) if certificate else None
    run.require_answer(bounds, f"{certificate} proves d >= {proof.lower}." if proof else _ADVICE)
    counting.run(prepared, bounds, run.seconds)
    faults = []
    if isinstance(subject, Model):
        from qtgraph.distances.models.explain import explain_faults

        faults = explain_faults(subject, [int(index) for index in bounds.witness])
    if as_json:
        found = output.sizes(subject) | named | output.document(bounds, run.at_least)
        explained = {"faults": [*map(asdict, faults)]} if faults else {}
        found |= {"certified": proof.lower} if proof else {}
        printing.print_json(found | counting.document | explained)
        return
    output.title(subject, source, bounds.upper if bounds.exact and not only else None)
    output.show(bounds, _meaning(prepared), run.at_least)
    counting.show()
    if proof:
        output.show_certificate(proof, str(certificate))
    if faults:
        printing.say("".join(f"\n{fault}" for fault in faults))


def _certify(
    prepared: "Prepared", bounds: "DistanceBounds", file: Path, run: _Run, db: str
) -> "Certificate":
    from qtgraph.distances.certificates.write import certify
    from qtgraph.store.existing import keep_certificate

    proof = certify(prepared, bounds, seconds=run.seconds)
    write_output(file, proof.text)
    if proof.note:
        printing.warn(f"{file} proves only d >= {proof.lower}. {proof.note}")
    try:
        if isinstance(prepared.subject, Code) and not prepared.name:
            keep_certificate(db, prepared.subject, proof, bounds)
    except CatalogError as error:
        printing.warn(f"The certificate was not kept in the catalog. {error}")
    return proof


def _meaning(prepared: "Prepared") -> str:
    code, name = prepared.subject, prepared.name
    if not isinstance(code, Code):
        return f", for errors that flip {name}" * bool(name)
    meaning = f", for operators made of {name} alone" * bool(name)
    group = "stabilizer" if code.gauge_rows == code.stabilizer_rows else "gauge operator"
    return meaning + f": as k = 0, the least weight of a {group}" * (not code.k)


def _each(whole: "Prepared", source: str, run: _Run, as_json: bool) -> None:
    from qtgraph.distances.parts import narrow_parts

    parts = narrow_parts(whole, run.seconds_left, run.bounds)
    for name, bounds in parts.items():
        if bounds:
            run.require_answer(bounds, f"That is for {name} alone. {_ADVICE}")
    code, overall = whole.subject, None
    # The lightest logical operator of any other code may mix its letters.
    if (found := [*filter(None, parts.values())]) and (not isinstance(code, Code) or code.is_css):
        weakest = min(found, key=lambda bounds: bounds.lower)
        lightest = min(found, key=lambda bounds: bounds.upper)
        overall = replace(lightest, lower=weakest.lower, method=weakest.method)
    if as_json:
        named = {name: output.document(bounds, run.at_least) for name, bounds in parts.items()}
        keys = output.document(overall, run.at_least) if overall else {}
        printing.print_json(output.sizes(code) | keys | {"parts": named})
    else:
        output.title(code, source, overall.upper if overall and overall.exact else None)
        output.show_parts(parts, run.at_least)
