"""`qtgraph failure`."""

from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Annotated

import typer

from qtgraph.algebra.scalars import is_symbolic, probability
from qtgraph.cli.options.common import Json, limited
from qtgraph.cli.options.inputs import CodeOrModelArgument, Inputs, reads_codes
from qtgraph.cli.options.noise import NoiseOptions, takes_noise
from qtgraph.cli.options.orders import with_kept_orders
from qtgraph.cli.output import printing
from qtgraph.cli.output.failure import FailureReport
from qtgraph.cli.output.first_terms import FirstTermsReport
from qtgraph.cli.output.rates import DecimalReport, information_report, model_report
from qtgraph.codes.circuits import Model
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.errors import CatalogError, InputError, TooLargeError
from qtgraph.failure.decoder_names import DML, EXACT_DECODERS, require_decoder, require_optimal
from qtgraph.noise import Noise
from qtgraph.runtime.limits import current_limits, limits
from qtgraph.store.existing import existing_catalog

if TYPE_CHECKING:
    from qtgraph.failure.erasure import ErasureChannel
    from qtgraph.search.prepared import Prepared

# Unasked, the pieces of a longer code are all found only if that takes no more than this.
_SHORT_CODE, _PIECES_SECONDS = 30, 30
# Each pair of options asks for two different things.
_CONFLICTS = (
    ("--latex", "--json"),
    *(("--erasure", other) for other in ("--undetected", "--coherent-information")),
    *(("--coherent-information", other) for other in ("--undetected", "--leading", "--decoder")),
    ("--max-degree", "--leading"),
    ("--at", "--leading"),
    ("--at", "--max-degree"),
)


@limited
@reads_codes
@takes_noise
def command(
    source: CodeOrModelArgument,
    inputs: Inputs,
    noise_options: NoiseOptions,
    decoder: Annotated[
        str,
        typer.Option(
            "--decoder",
            metavar="NAME",
            help=f"One of {', '.join(EXACT_DECODERS)}.",
            autocompletion=lambda: EXACT_DECODERS,
        ),
    ] = DML,
    at: Annotated[
        str | None, typer.Option("--at", metavar="P", help="Also give the value at this p.")
    ] = None,
    p: Annotated[
        str | None,
        typer.Option("--p", metavar="P", help="Give only the value at this p, which costs less."),
    ] = None,
    undetected_only: Annotated[
        bool,
        typer.Option(
            "--undetected",
            help="Give only the probability of an undetected logical error, and for a model that "
            "of no detection. If the whole is too large, give its first terms.",
        ),
    ] = False,
    max_degree: Annotated[
        int | None,
        typer.Option(metavar="D", help="With --undetected, give the terms up to this degree."),
    ] = None,
    leading: Annotated[
        bool,
        typer.Option("--leading", help="Give only the first term in p. This reaches large codes."),
    ] = False,
    erasure: Annotated[
        bool,
        typer.Option(
            "--erasure", help="Erase each qubit with probability p. The decoder knows which."
        ),
    ] = False,
    information: Annotated[
        bool,
        typer.Option(
            "--coherent-information",
            help="Give the coherent information at --p, or without --p the p at which it is zero.",
        ),
    ] = False,
    all_pieces: Annotated[
        bool,
        typer.Option(
            "--all-pieces", help="For n + k above 30, find all pieces even if that takes hours."
        ),
    ] = False,
    latex: Annotated[bool, typer.Option("--latex", help="Print LaTeX and nothing else.")] = False,
    as_json: Json = False,
) -> None:
    """Compute the exact probability that a decoder fails, as a piecewise polynomial in p."""
    given = {
        "--latex": latex,
        "--json": as_json,
        "--erasure": erasure,
        "--leading": leading,
        "--undetected": undetected_only,
        "--coherent-information": information,
        "--decoder": decoder != DML,
        "--max-degree": max_degree is not None,
        "--at": at is not None,
    }
    for first, second in _CONFLICTS:
        if given[first] and given[second]:
            raise InputError(f"{first} and {second} do not go together. Pass one of them.")
    if max_degree is not None and not undetected_only:
        raise InputError("--max-degree goes with --undetected.")
    prepared = with_kept_orders(inputs.db, inputs.subject(source))
    report: FailureReport | FirstTermsReport | DecimalReport
    if isinstance(prepared.subject, Model):
        noise_options.require_absent(source, p is not None)
        for option in ("--at", "--erasure", "--coherent-information"):
            if given[option]:
                raise InputError(f"{option} needs a code, and {source} is a circuit or a model.")
        require_optimal(decoder, None)
        report = model_report(prepared, source, undetected_only, leading, max_degree)
    elif information:
        if p is not None and at is not None:
            raise InputError("--p and --at both give the value of p. Pass one of them.")
        report = information_report(prepared, _noise(noise_options, at if p is None else p))
    else:
        require_decoder(prepared.subject, decoder)
        noise = _erasure(noise_options, p) if erasure else _noise(noise_options, p)
        method = None if undetected_only else decoder
        report = _code_report(prepared, noise, method, p, at, leading, max_degree, all_pieces)
    if as_json:
        printing.print_json(report.document)
    elif latex:
        report.print_latex()
    else:
        report.print_text()
    is_whole = not (undetected_only or erasure)
    if isinstance(report, FailureReport) and is_whole and not report.first_only:
        _keep(report, inputs.db)


def _noise(options: NoiseOptions, p: str | None) -> Noise:
    return options.noise("p" if p is None and options.uses_p else p)


def _erasure(options: NoiseOptions, p: str | None) -> "ErasureChannel":
    from qtgraph.failure.erasure import ErasureChannel

    if options.model != "depolarizing" or options.lines or options.erased:
        raise InputError("--erasure is all the noise. Leave out the other noise options but --p.")
    return ErasureChannel(probability("p" if p is None else p, "--p"))


def _code_report(
    prepared: "Prepared",
    noise: "Noise | ErasureChannel",
    decoder: str | None,
    p: str | None,
    at: str | None,
    leading: bool,
    max_degree: int | None,
    all_pieces: bool,
) -> FailureReport | FirstTermsReport:
    """Compute the whole, or the first terms. Without a decoder, only undetected errors count."""
    from qtgraph.failure.erasure import loss_family
    from qtgraph.failure.leading import has_first_terms
    from qtgraph.failure.noise_family import code_noise

    family = code_noise(prepared, noise)[1] if isinstance(noise, Noise) else loss_family(noise)[0]
    # What the user must change before a term in p has a meaning.
    change = "leave out --at" if at is not None else ""
    if not noise.is_symbolic:
        change = "leave out --p" if p else "write the noise as multiples of p, as in --px p"
    point = None if at is None else probability(at, "--at")
    if point is not None:
        if is_symbolic(point):
            raise InputError(f"--at takes a number, such as 0.1, and not {at}.")
        if not noise.is_symbolic:
            raise InputError(f"--at needs noise that depends on a symbol, so {change}.")
        family.check(point)
    symbol = str(family.symbol)
    if leading or max_degree is not None:
        if change:
            raise InputError(f"A term in p needs noise that depends on p, so {change}.")
        return FirstTermsReport.of(prepared, noise, symbol, decoder, leading, max_degree)
    try:
        return _whole(prepared, noise, symbol, decoder, point, all_pieces)
    except TooLargeError as error:
        if decoder is None and not change and has_first_terms(family):
            return FirstTermsReport.of(prepared, noise, symbol, None, False, None)
        then = f", {change}{', and' * bool(decoder)}" if change else ","
        advice = f"For the first term in p{then} add --leading."
        if decoder is None:
            advice = f"For the first terms in p{then}." if change else error.advice
        elif isinstance(noise, Noise):
            advice += " --undetected also costs less, and `qtgraph simulate` gives an estimate."
        raise TooLargeError(error.reason, advice=advice) from None


def _whole(
    prepared: "Prepared",
    noise: "Noise | ErasureChannel",
    symbol: str,
    decoder: str | None,
    point: Fraction | None,
    all_pieces: bool,
) -> FailureReport:
    """Compute the whole polynomials; or if there are too many pieces, the first of them."""
    from qtgraph.failure.coset_probabilities import undetected_probability
    from qtgraph.failure.failure_probability import FailureProbability, failure_probability

    code = prepared.subject
    assert isinstance(code, Code | ClassicalCode)
    failure = None if decoder is None else failure_probability(prepared, decoder, noise)
    assert not isinstance(failure, float)
    coefficients: tuple[Fraction, ...] = ()
    if isinstance(noise, Noise):
        undetected = undetected_probability(prepared, noise)
        assert not isinstance(undetected, float)
        terms = [undetected] if isinstance(undetected, Fraction) else undetected.all_coeffs()[::-1]
        coefficients = tuple(map(Fraction, terms))
    report = FailureReport(code, noise, symbol, decoder or DML, failure, coefficients, point)
    if isinstance(failure, FailureProbability):
        seconds = current_limits().max_seconds
        if code.n + code.k > _SHORT_CODE and not all_pieces:
            seconds = min(seconds, _PIECES_SECONDS)
        try:
            with limits(max_seconds=seconds):
                report = replace(report, pieces=failure.pieces)
        except TooLargeError:
            report = replace(report, pieces=[failure.first_piece], first_only=True)
    _ = report.document  # The value is found here, and may be refused too.
    return report


def _keep(report: FailureReport, db: str) -> None:
    """Store the result if the code is stored. It is printed by now, so a failure only warns."""
    try:
        with existing_catalog(db) as catalog:
            if catalog and isinstance(report.code, Code):
                catalog.save_failure(
                    report.code, report.decoder, str(report.noise), report.document
                )
    except CatalogError as error:
        printing.warn(f"The result was not stored. {error}")
