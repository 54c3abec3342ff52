"""`qtgraph decode`."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Annotated, Any

import typer

from qtgraph.cli.options.catalog import seconds_for_each_part
from qtgraph.cli.options.common import Json, limited
from qtgraph.cli.options.inputs import CodeOrModelArgument, Inputs, SyndromeFormat, reads_codes
from qtgraph.cli.options.noise import Keep, NoiseOptions, P, takes_noise
from qtgraph.cli.options.orders import with_kept_orders
from qtgraph.cli.output import printing
from qtgraph.cli.output.decoding import (
    Document,
    exact_cosets,
    float_cosets,
    print_answers,
    print_decoding,
    print_patterns,
    shot_documents,
)
from qtgraph.codes.circuits import Model
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code
from qtgraph.decoding.registry import DECODER_HELP, DECODERS, decoder_options, require_code_decoder
from qtgraph.errors import InputError, TooLargeError
from qtgraph.failure.decoder_names import DML, EXACT_DECODERS, NDML
from qtgraph.formats.files import place_of
from qtgraph.formats.syndromes import bit_string, read_syndromes
from qtgraph.noise import Noise, bit_flips
from qtgraph.runtime.limits import limits
from qtgraph.search.prepared import Prepared

# The cosets' probabilities are an extra for a decoder that does not need them.
_SECONDS_FOR_EXTRAS = 10
_MOST_LISTED_OBSERVABLES = 12


@dataclass(frozen=True)
class _Job:
    """What was asked for, beside the code or the model."""

    syndrome: str | None
    file: str | None
    format: str | None
    method: str
    keep: int | None
    #: Whether more is printed than one answer a line.
    detailed: bool

    @contextmanager
    def shots(
        self, width: int, each: str, observables: int = 0, circuit: Any = None
    ) -> Iterator[tuple[list[str], Any]]:
        """Yield the syndromes as text and as an array. Name the line of any that fails inside."""
        import numpy as np

        from qtgraph.decoding.pipeline import ShotError

        if self.file is None:
            lines = {0: bit_string(self.syndrome or "", width, each)}
        else:
            lines = read_syndromes(self.file, width, each, self.format, observables, circuit)
        texts = list(lines.values())
        try:
            yield texts, np.frombuffer("".join(texts).encode(), "u1").reshape(len(texts), width) & 1
        except ShotError as error:
            if self.file is None:
                raise InputError(error.cause) from None
            line = list(lines)[error.shot]
            raise InputError(f"{place_of(self.file)}, line {line}, {error}") from None


@limited
@reads_codes
@takes_noise
def command(
    context: typer.Context,
    source: CodeOrModelArgument,
    inputs: Inputs,
    noise_options: NoiseOptions,
    syndrome: Annotated[
        str | None,
        typer.Option(
            metavar="BITS", help="One syndrome, with a bit for each generator or detector."
        ),
    ] = None,
    syndromes: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="A file of syndromes, or - to read standard input."),
    ] = None,
    syndrome_format: SyndromeFormat = None,
    p: P = None,
    decoder: Annotated[
        str, typer.Option(metavar="NAME", help=DECODER_HELP, autocompletion=lambda: DECODERS)
    ] = DML,
    keep: Keep = None,
    exact: Annotated[
        bool, typer.Option("--exact", help="Give the probabilities as exact fractions.")
    ] = False,
    posteriors: Annotated[
        bool, typer.Option("--posteriors", help="Also give each qubit's probability of I, X, Y, Z.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Decode syndromes of a code, or detection events of a Stim circuit or model."""
    if (syndrome is None) == (syndromes is None):
        raise InputError("Give either --syndrome BITS or --syndromes FILE.")
    job = _Job(syndrome, syndromes, syndrome_format, decoder, keep, as_json or syndromes is None)
    code = inputs.subject(source)
    if isinstance(code, Model):
        noise_options.require_absent(source, p is not None)
        if exact or posteriors:
            raise InputError("--exact and --posteriors are only for codes. Leave them out.")
        documents = _decode_model(code, job, seconds_for_each_part(context))
    else:
        noise = noise_options.noise(p)
        noise = bit_flips(noise, code.n) if isinstance(code, ClassicalCode) else noise
        require_code_decoder(code, decoder)
        decoder_options(decoder, keep)
        exact = exact or noise.is_symbolic
        job = replace(job, detailed=job.detailed or exact or posteriors)
        prepared = with_kept_orders(inputs.db, code)
        documents = _decode_code(code, prepared, noise, job, exact, posteriors)
    if as_json:
        printing.print_json(
            documents[0] if syndromes is None else documents, lambda poly: str(poly.as_expr())
        )
    elif not job.detailed:
        print_answers(documents, "observables" if isinstance(code, Model) else "correction")
    elif isinstance(code, Model):
        print_patterns(documents[0])
    else:
        printing.say(f"{printing.title(code)}  {decoder} decoding, {noise}", style="bold")
        for document in documents:
            print_decoding(document)


def _decode_code(
    code: Code | ClassicalCode,
    prepared: Prepared,
    noise: Noise,
    job: _Job,
    exact: bool,
    posteriors: bool,
) -> list[Document]:
    from qtgraph.decoding.cosets import coset_namer, spell_errors
    from qtgraph.decoding.decoder import Decoder
    from qtgraph.decoding.rational import decode_exactly

    if posteriors and noise.is_symbolic:
        raise InputError("--posteriors needs numbers for the noise, such as --p 0.01.")
    if exact and job.method not in EXACT_DECODERS:
        raise InputError(
            f"The {job.method} decoder works in floating point. Give numbers for the noise and "
            f"leave out --exact, or use --decoder {DML}."
        )
    alphabet, each = ("IXZY", "stabilizer generator") if isinstance(code, Code) else ("01", "check")
    # Without logicals, every word of a classical code would be listed as a coset.
    has_cosets = isinstance(code, Code) or code.has_logicals
    decoder = None if noise.is_symbolic else Decoder(prepared, noise, job.method, keep=job.keep)
    with job.shots(len(code.check_rows), each) as (texts, bits):
        if exact or decoder is None:
            corrections, sums = decode_exactly(code, noise, job.method, bits)
            documents = shot_documents(texts, job.method, "correction", corrections)
            details = list(map(exact_cosets, sums))
        else:
            decisions = decoder.decide_batch(bits, likeliest=True)
            corrections = spell_errors(decisions.predictions, alphabet)
            documents = shot_documents(texts, job.method, "correction", corrections, decisions)
            if not job.detailed:
                return documents
            allowed = _SECONDS_FOR_EXTRAS if decisions.confidence is None else None
            details = [float_cosets(None)] * len(bits)
            try:
                with limits(max_seconds=allowed):
                    if has_cosets or decoder.approximate:
                        details = list(map(float_cosets, decoder.cosets_batch(bits)))
            except TooLargeError as error:
                printing.warn(f"The probabilities of the cosets are left out. {error.reason}")
        if decoder and posteriors:
            by_qubit = decoder.posteriors_batch(bits).tolist()
            details = [one | {"posteriors": q} for one, q in zip(details, by_qubit, strict=True)]
    name = coset_namer(code)
    for document, detail in zip(documents, details, strict=True):
        document |= {"coset": name(document["correction"]), **detail}
        for row in detail["cosets"] or ():
            if row["representative"] == document["coset"] and not document["approximate"]:
                document["confidence"] = row["posterior"]
    return documents


def _decode_model(model: Model, job: _Job, seconds: float) -> list[Document]:
    from qtgraph.decoding.dem import DemDecoder

    decoder = DemDecoder(model, job.method, keep=job.keep, seconds_per_shot=seconds)
    count = decoder.num_observables
    with job.shots(decoder.num_detectors, "detector", count, model.circuit) as (texts, bits):
        decisions = decoder.decide_batch(bits)
        patterns = [(row + ord("0")).tobytes().decode() for row in decisions.predictions]
        documents = shot_documents(texts, job.method, "observables", patterns, decisions)
        for document in documents:
            document["patterns"] = None
        if job.method == NDML:
            found = decoder.likeliest_faults(bits) if job.detailed else ()
            for document, faults in zip(documents, found, strict=False):
                document["faults"] = list(faults)
        elif job.detailed and count <= _MOST_LISTED_OBSERVABLES:
            names = [format(index, f"0{count}b")[::-1][:count] for index in range(1 << count)]
            for document, row in zip(documents, decoder.probabilities_batch(bits), strict=True):
                document["patterns"] = [
                    {"observables": name, "posterior": value}
                    for name, value in zip(names, row.tolist(), strict=True)
                    if value or not document["approximate"]
                ]
    return documents
