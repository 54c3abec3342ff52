"""Decoded syndromes, as JSON documents and as text."""

import math
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from qtgraph.algebra.scalars import Scalar, is_symbolic
from qtgraph.cli.output import printing
from qtgraph.decoding.registry import PRUNED
from qtgraph.failure.decoder_names import DML

if TYPE_CHECKING:
    from qtgraph.decoding.cosets import Cosets
    from qtgraph.decoding.pipeline import Decisions

Document = dict[str, Any]

_MOST_ROWS = 16
_NOTHING_PRUNED = f"No state was pruned, so the result is exact and equals that of {DML}."


def shot_documents(
    syndromes: list[str],
    method: str,
    key: str,
    answers: list[str],
    found: "Decisions | None" = None,
) -> list[Document]:
    """Begin the document of each shot, with its answer under `key`."""
    documents: list[Document] = [
        {"syndrome": syndrome, "decoder": method, key: answer}
        | {"confidence": None, "approximate": False, "lost": False}
        for syndrome, answer in zip(syndromes, answers, strict=True)
    ]
    for name in ("confidence", "approximate", "lost"):
        if (values := getattr(found, name, None)) is not None:
            for document, value in zip(documents, values.tolist(), strict=True):
                document[name] = value
    return documents


def print_answers(documents: list[Document], key: str) -> None:
    """Print one answer a line. Notes go to standard error, so that a program can read the lines."""
    printing.say("\n".join(document[key] for document in documents))
    if pruned := sum(document["approximate"] for document in documents):
        printing.warn(
            f"These results are approximate: states were pruned in {pruned:,} of "
            f"{len(documents):,} shots. --json gives each shot's confidence.",
            "note: ",
        )
    elif documents[0]["decoder"] == PRUNED:
        printing.warn(_NOTHING_PRUNED, "note: ")
    if lost := [shot for shot, document in enumerate(documents) if document["lost"]]:
        printing.warn(
            f"Every state was lost in {len(lost):,} of the shots, first in shot {lost[0]} (counted "
            "from 0). Their lines are only guesses: count them as errors, or raise --keep."
        )


def print_patterns(document: Document) -> None:
    """Print the result for one shot of a model."""
    printing.say(f"Observables flipped  {document['observables'] or '(the model has none)'}")
    if "faults" in document:
        printing.say(f"Likeliest faults     {', '.join(map(str, document['faults'])) or 'none'}")
    else:
        printing.say(f"Confidence           {_number(document['confidence'])}")
    _print_pruning(document)
    if patterns := document["patterns"]:
        rows = sorted((row for row in patterns if row["posterior"]), key=lambda r: -r["posterior"])
        cells = [(row["observables"], _number(row["posterior"])) for row in rows[:_MOST_ROWS]]
        printing.table(("observables", "given the events"), cells, "<<")
        _print_rest(len(rows))


def _print_pruning(document: Document) -> None:
    if document["lost"]:
        printing.say("Every state was lost, so this is only a guess. Try a larger --keep.")
    elif document["approximate"]:
        printing.say("Approximate: states were pruned, so the probabilities are estimates.")
    elif document["decoder"] == PRUNED:
        printing.say(_NOTHING_PRUNED)


def _print_rest(rows: int) -> None:
    if rows > _MOST_ROWS:
        printing.say(f"There are {rows - _MOST_ROWS:,} more, which --json lists.")


def float_cosets(cosets: "Cosets | None") -> Document:
    """The logarithm is there for a probability too small for a float; it is null for zero."""
    if cosets is None:
        return {"exact": False, "cosets": None}
    posteriors = cosets.posteriors
    rows = [
        {
            "representative": word,
            "probability": math.exp(log),
            "log10_probability": log / math.log(10) if log > -math.inf else None,
            "posterior": posteriors[word],
        }
        for word, log in cosets.log_probabilities.items()
    ]
    return {"exact": False, "cosets": rows}


def exact_cosets(cosets: dict[str, Scalar]) -> Document:
    total = sum(cosets.values())
    rows = [
        {"representative": word, "probability": value, "posterior": None}
        if is_symbolic(value)
        else {"representative": word, "probability": str(value), "posterior": str(value / total)}
        for word, value in cosets.items()
    ]
    return {"exact": True, "cosets": rows}


def print_decoding(document: Document) -> None:
    printing.say()
    printing.say(f"Syndrome    {document['syndrome']}")
    printing.say(f"Correction  {document['correction']}")
    if document["confidence"] is not None:
        printing.say(f"Confidence  {_number(document['confidence'])}")
    elif document["exact"]:
        printing.say("The correction is the one for noise just above 0.")
    _print_pruning(document)
    if rows := document["cosets"]:
        if not document["exact"]:
            rows = sorted(rows, key=lambda row: -row["posterior"])
        rows = sorted(rows, key=lambda row: row["representative"] != document["coset"])
        table = [
            (
                "*" * (row["representative"] == document["coset"]),
                row["representative"],
                _probability(row),
                _number(row["posterior"]),
            )
            for row in rows[:_MOST_ROWS]
        ]
        given = "given the syndrome" * (document["confidence"] is not None)
        printing.table(("", "coset", "probability", given), table, "<<<<")
        _print_rest(len(rows))
        hint = not document["exact"] and document["decoder"] != PRUNED
        printing.say("* marks the coset of the correction." + " --exact gives fractions." * hint)
    if "posteriors" in document:
        table_rows = [(q, *map(_number, row)) for q, row in enumerate(document["posteriors"])]
        titles = ("bit", *"01") if len(table_rows[0]) == 3 else ("qubit", *"IXYZ")
        printing.table(titles, table_rows, "><<<<"[: len(titles)])


def _probability(row: Document) -> str:
    value = row["probability"]
    if row.get("log10_probability") is not None and value < 1e-300:
        return f"~{10 ** Decimal(row['log10_probability']):.5e}"
    if isinstance(value, float | str):
        return _number(value)
    if not value.is_Poly:
        return str(value).replace("**", "^")
    return printing.sum_of_terms(sorted(value.terms(), key=lambda term: sum(term[0])), value.gens)


def _number(value: float | str | None) -> str:
    if isinstance(value, float):
        return f"~{value:.6g}" if value else "0"
    return value or ""
